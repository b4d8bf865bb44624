// The layout of a packed block: its kind, its table of code lengths and its streams.
#include "huffjpeg/huffman/block.h"

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "huffjpeg/huffman/code_lengths.h"
#include "huffjpeg/huffman/dht.h"
#include "huffman/compiler.h"
#include "huffman/streams.h"

namespace huffjpeg::huffman {
namespace {

using ByteSpan = std::span<const std::uint8_t>;
using Counts = std::array<std::uint64_t, 256>;
using Lengths = std::array<std::uint8_t, 256>;

enum Kind : std::uint8_t { kStored = 0, kRun = 1, kCoded = 2 };

// Each stream but the last has its size in 16 bits.
constexpr std::size_t kSizesBytes = 2 * (kStreams - 1);
static_assert((kMaxBlockSize / kStreams + 1) * kMaxStreamCodeLength / 8 < 0xFFFF);

// The part of a block's data that one stream holds.
template <class Byte>
std::span<Byte> share_of(std::span<Byte> data, std::size_t stream) {
  const std::size_t begin = data.size() * stream / kStreams;
  return data.subspan(begin, data.size() * (stream + 1) / kStreams - begin);
}

// Neighbouring bytes go to different tallies, so that an increment seldom waits for the last
// store to the same counter. Rows are padded, because addresses 4 KiB apart look alike to a CPU.
Counts count_bytes(ByteSpan data) {
  constexpr std::size_t kTallies = 8;
  std::array<std::array<std::uint32_t, 256 + 16>, kTallies> tallies{};
  for (; data.size() >= 2 * kTallies; data = data.subspan(2 * kTallies)) {
    HWY_UNROLL(16)
    for (std::size_t i = 0; i < 2 * kTallies; ++i) ++tallies[i % kTallies][data[i]];
  }
  for (const std::uint8_t byte : data) ++tallies[0][byte];

  Counts counts{};
  for (const auto& tally : tallies) {
    for (std::size_t byte = 0; byte < counts.size(); ++byte) counts[byte] += tally[byte];
  }
  return counts;
}

// The table is a list of nibbles, by byte value: a length, or 0 and then n for n + 1 unused
// values. It stops after the last used value, which a reader knows by the code being complete.
std::vector<std::uint8_t> write_lengths(ByteSpan lengths) {
  std::vector<std::uint8_t> table(lengths.size() + kBitPadding);
  BitWriter writer(table.data());
  std::size_t unused = 0;
  for (const std::uint8_t length : lengths) {
    if (length == 0) {
      ++unused;
      continue;
    }
    while (unused > 0) {
      const std::size_t gap = std::min<std::size_t>(unused, 16);
      writer.write(gap - 1, 8);
      unused -= gap;
    }
    writer.write(length, 4);
  }
  table.resize((writer.position() + 7) / 8);
  return table;
}

// Takes the table from the front of `packed`. Gives nullopt unless its code is exactly complete.
std::optional<Lengths> read_lengths(ByteSpan& packed) {
  constexpr int kPastEnd = 256;  // too large for a length or a gap
  std::size_t nibbles = 0;
  const auto next_nibble = [&] {
    const std::size_t at = nibbles++;
    return at / 2 < packed.size() ? (packed[at / 2] >> (at % 2 == 0 ? 4 : 0)) & 15 : kPastEnd;
  };

  Lengths lengths{};
  std::size_t byte = 0;
  int free_codes = 1 << kMaxStreamCodeLength;  // counted in codes of the greatest length
  while (free_codes > 0) {
    const int length = next_nibble();
    if (length > kMaxStreamCodeLength || byte >= lengths.size()) return std::nullopt;
    if (length == 0) {
      byte += next_nibble() + 1;
    } else {
      lengths[byte++] = static_cast<std::uint8_t>(length);
      free_codes -= 1 << (kMaxStreamCodeLength - length);
    }
  }
  if (free_codes < 0 || (nibbles % 2 != 0 && next_nibble() != 0)) return std::nullopt;
  packed = packed.subspan(nibbles / 2);
  return lengths;
}

// Writes what follows the kind of a coded block, and returns its size. Gives nullopt, before it
// writes anything, unless that is sure to be smaller than the data.
std::optional<std::size_t> pack_coded(ByteSpan data, const Counts& counts, std::uint8_t* out) {
  // 256 symbols always fit the limit.
  const std::vector<std::uint8_t> lengths = *limited_code_lengths(counts, kMaxStreamCodeLength);
  const std::vector<std::uint8_t> table = write_lengths(lengths);
  std::uint64_t bits = 7 * kStreams;  // the most that padding can add
  for (std::size_t byte = 0; byte < counts.size(); ++byte) bits += counts[byte] * lengths[byte];
  if (table.size() + kSizesBytes + bits / 8 >= data.size()) return std::nullopt;

  std::uint8_t* sizes = std::copy(table.begin(), table.end(), out);
  std::uint8_t* next = sizes + kSizesBytes;
  const ByteCodes codes(canonical_codes(lengths));
  for (std::size_t stream = 0; stream < kStreams; ++stream) {
    const std::size_t size = encode_stream(share_of(data, stream), codes, next);
    next += size;
    if (stream + 1 < kStreams) {
      *sizes++ = static_cast<std::uint8_t>(size >> 8);
      *sizes++ = static_cast<std::uint8_t>(size);
    }
  }
  return static_cast<std::size_t>(next - out);
}

const char* unpack_coded(ByteSpan packed, std::span<std::uint8_t> out) {
  if (packed.size() > out.size()) return "a coded block is larger than its data";
  const std::optional<Lengths> lengths = read_lengths(packed);
  const std::optional<DhtTable> table = lengths ? dht_from_lengths(*lengths) : std::nullopt;
  if (!table) return "the table of code lengths is not valid";
  if (packed.size() < kSizesBytes) return "the stream sizes are missing";

  std::array<Stream, kStreams> streams{};
  std::size_t begin = kSizesBytes;
  for (std::size_t s = 0; s < kStreams; ++s) {
    const std::size_t end =
        s + 1 < kStreams ? begin + (packed[2 * s] << 8 | packed[2 * s + 1]) : packed.size();
    if (end > packed.size()) return "a stream is larger than its block";
    const std::span<std::uint8_t> share = share_of(out, s);
    streams[s] = {8 * begin, end, share.data(), share.data() + share.size()};
    begin = end;
  }
  return decode_streams(packed, DecodeTable(*table), streams)
             ? nullptr
             : "a stream does not end where its size says";
}

}  // namespace

std::size_t pack_block(std::span<const std::uint8_t> data, std::span<std::uint8_t> out) {
  if (data.size() > kMaxBlockSize || out.size() < pack_bound(data.size())) return 0;
  if (data.size() > 1 && std::equal(data.begin() + 1, data.end(), data.begin())) {
    out[0] = kRun;
    out[1] = data[0];
    return 2;
  }
  if (const std::optional<std::size_t> size = pack_coded(data, count_bytes(data), &out[1])) {
    out[0] = kCoded;
    return 1 + *size;
  }
  out[0] = kStored;
  std::copy(data.begin(), data.end(), out.begin() + 1);
  return 1 + data.size();
}

const char* unpack_block(std::span<const std::uint8_t> packed, std::span<std::uint8_t> out) {
  if (out.size() > kMaxBlockSize) return "the block is larger than 128 KiB";
  if (packed.empty()) return "the block has no kind";
  const ByteSpan body = packed.subspan(1);
  switch (packed[0]) {
    case kStored:
      if (body.size() != out.size()) return "a stored block has the wrong size";
      std::copy(body.begin(), body.end(), out.begin());
      return nullptr;
    case kRun:
      if (body.size() != 1) return "a run has the wrong size";
      std::fill(out.begin(), out.end(), body[0]);
      return nullptr;
    case kCoded:
      return unpack_coded(body, out);
    default:
      return "the block is of an unknown kind";
  }
}

}  // namespace huffjpeg::huffman
