// Bytes to codes. A write to the bit stream costs the same for 5 bits as for 50, so the idea
// is to join codes first and write seldom. Compiled for each CPU target, which also brings BMI2's
// shifts.
#include "huffjpeg/huffman/bit_io.h"
#include "huffman/compiler.h"
#include "huffman/dispatch.h"
#include "huffman/streams.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "huffman/stream_encoder.cpp"
#include <hwy/foreach_target.h>  // must come before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::huffman::HWY_NAMESPACE {
namespace {

// The plain twin of write_chunk(), and the whole encoder where that is missing.
HWY_INLINE void write_plain(std::span<const std::uint8_t> data, const ByteCodes& codes,
                            BitWriter& writer) {
  constexpr std::size_t kPerFlush = 56 / kMaxStreamCodeLength;
  for (; data.size() >= kPerFlush; data = data.subspan(kPerFlush)) {
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < kPerFlush; ++i) {
      writer.add(codes.bits[data[i]], codes.length[data[i]]);
    }
    writer.flush();
  }
  for (const std::uint8_t byte : data) writer.write(codes.bits[byte], codes.length[byte]);
}

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3_DL

namespace hn = hwy::HWY_NAMESPACE;
constexpr std::size_t kChunk = 64;
constexpr hn::Full512<std::uint8_t> kU8;
constexpr hn::Full512<std::uint32_t> kU32;
constexpr hn::Full512<std::uint64_t> kU64;
using ByteVector = hn::Vec512<std::uint8_t>;

// In each lane, a string of bits and its length.
template <class Lane>
struct Strings {
  hn::Vec512<Lane> bits;
  hn::Vec512<Lane> length;
};
using Strings64 = Strings<std::uint64_t>;

// table[index] in each lane. Only AVX-512 VBMI can do this without a gather, which would be slower
// than the plain loop.
HWY_INLINE ByteVector look_up(const std::array<std::uint8_t, 256>& table, ByteVector index) {
  const __m512i lower = _mm512_permutex2var_epi8(hn::LoadU(kU8, table.data()).raw, index.raw,
                                                 hn::LoadU(kU8, &table[64]).raw);
  const __m512i upper = _mm512_permutex2var_epi8(hn::LoadU(kU8, &table[128]).raw, index.raw,
                                                 hn::LoadU(kU8, &table[192]).raw);
  return ByteVector{_mm512_mask_blend_epi8(_mm512_movepi8_mask(index.raw), lower, upper)};
}

template <class Lane>
HWY_INLINE Strings<Lane> join(const Strings<Lane>& first, const Strings<Lane>& second) {
  return {(first.bits << second.length) | second.bits, first.length + second.length};
}

// Joins the four 16-bit entries (length << 12 | bits) of each 64-bit lane into one string.
HWY_INLINE Strings64 join_fours(ByteVector entries) {
  const auto two = hn::BitCast(kU32, entries);
  const auto code_mask = hn::Set(kU32, 0xFFF);
  const auto pairs =
      join<std::uint32_t>({two & code_mask, hn::ShiftRight<12>(two) & hn::Set(kU32, 0xF)},
                          {hn::ShiftRight<16>(two) & code_mask, hn::ShiftRight<28>(two)});

  const auto bits = hn::BitCast(kU64, pairs.bits);
  const auto length = hn::BitCast(kU64, pairs.length);
  const auto low_half = hn::Set(kU64, 0xFFFFFFFF);
  return join<std::uint64_t>({bits & low_half, length & low_half},
                             {hn::ShiftRight<32>(bits), hn::ShiftRight<32>(length)});
}

// Writes lane 0 of each of `parts`, then lane 1 of each, and so on.
template <std::size_t kParts>
HWY_INLINE void write_lanes(const std::array<Strings64, kParts>& parts, BitWriter& writer) {
  constexpr std::size_t kLanes = 8;
  HWY_ALIGN std::array<std::uint64_t, kParts * kLanes> bits;
  HWY_ALIGN std::array<std::uint64_t, kParts * kLanes> length;
  for (std::size_t part = 0; part < kParts; ++part) {
    hn::Store(parts[part].bits, kU64, &bits[part * kLanes]);
    hn::Store(parts[part].length, kU64, &length[part * kLanes]);
  }
  // Compilers would extract each lane, which costs more than a load.
  keep_in_memory(bits);
  keep_in_memory(length);
  HWY_UNROLL(16)
  for (std::size_t i = 0; i < bits.size(); ++i) {
    const std::size_t at = i % kParts * kLanes + i / kParts;
    writer.write(bits[at], static_cast<int>(length[at]));
  }
}

// Codes 64 bytes. Lane i of `first` and `second` holds bytes 8i to 8i + 3 and 8i + 4 to 8i + 7.
// Four codes always fit one write. In text, eight nearly always do.
HWY_INLINE void write_chunk(const std::uint8_t* data, const ByteCodes& codes, BitWriter& writer) {
  const ByteVector bytes = hn::LoadU(kU8, data);
  const ByteVector low = look_up(codes.low, bytes);
  const ByteVector high = look_up(codes.high, bytes);
  const auto even = hn::BitCast(kU64, hn::InterleaveLower(kU8, low, high));
  const auto odd = hn::BitCast(kU64, hn::InterleaveUpper(kU8, low, high));
  const Strings64 first = join_fours(hn::BitCast(kU8, hn::InterleaveLower(kU64, even, odd)));
  const Strings64 second = join_fours(hn::BitCast(kU8, hn::InterleaveUpper(kU64, even, odd)));
  const Strings64 eights = join(first, second);
  if (HWY_LIKELY(hn::AllFalse(kU64, eights.length > hn::Set(kU64, 56)))) {
    write_lanes<1>({eights}, writer);
  } else {
    write_lanes<2>({first, second}, writer);
  }
}

#endif

std::size_t encode(std::span<const std::uint8_t> data, const ByteCodes& codes, std::uint8_t* out) {
  BitWriter writer(out);
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3_DL
  for (; data.size() >= kChunk; data = data.subspan(kChunk)) {
    write_chunk(data.data(), codes, writer);
  }
#endif
  write_plain(data, codes, writer);
  return (writer.position() + 7) / 8;
}

}  // namespace
}  // namespace huffjpeg::huffman::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::huffman {

ByteCodes::ByteCodes(std::span<const Code> codes) {
  for (std::size_t byte = 0; byte < codes.size(); ++byte) {
    bits[byte] = codes[byte].bits;
    length[byte] = codes[byte].length;
    low[byte] = static_cast<std::uint8_t>(bits[byte]);
    high[byte] = static_cast<std::uint8_t>(length[byte] << 4 | bits[byte] >> 8);
  }
}

std::size_t encode_stream(std::span<const std::uint8_t> data, const ByteCodes& codes,
                          std::uint8_t* out) {
  return HUFFJPEG_KERNEL(encode)(data, codes, out);
}

}  // namespace huffjpeg::huffman
#endif
