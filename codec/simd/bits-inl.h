// Sets of a block's 64 coefficients, as the bits of a word: bit k is zigzag position k.
#if defined(HUFFJPEG_CODEC_BITS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_CODEC_BITS_INL_H
#undef HUFFJPEG_CODEC_BITS_INL_H
#else
#define HUFFJPEG_CODEC_BITS_INL_H
#endif

#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <cstring>

#include "codec/simd/vectors-inl.h"
#include "dct/block.h"
#include "huffjpeg/huffman/bit_io.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {

#if HWY_TARGET != HWY_SCALAR
using namespace simd::HWY_NAMESPACE;
#endif

HWY_INLINE int count_bits(std::uint64_t set) { return static_cast<int>(hwy::PopCount(set)); }
// These two need a set that is not empty.
HWY_INLINE int lowest_bit(std::uint64_t set) {
  return static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero64(set));
}
HWY_INLINE int highest_bit(std::uint64_t set) {
  return 63 - static_cast<int>(hwy::Num0BitsAboveMS1Bit_Nonzero64(set));
}

// Positions `first` to `last`, both included.
HWY_INLINE std::uint64_t band_bits(int first, int last) {
  return (~std::uint64_t{0} << first) & (~std::uint64_t{0} >> (63 - last));
}

HWY_INLINE std::uint64_t reverse_bits(std::uint64_t word) {
  word = huffman::detail::reverse_bytes(word);
  word = (word & 0x0F0F0F0F0F0F0F0F) << 4 | (word >> 4 & 0x0F0F0F0F0F0F0F0F);
  word = (word & 0x3333333333333333) << 2 | (word >> 2 & 0x3333333333333333);
  return (word & 0x5555555555555555) << 1 | (word >> 1 & 0x5555555555555555);
}

// NEON is slow to count bits.
HWY_INLINE int count_byte_bits(std::uint64_t set) {
  static constexpr auto kCounts = [] {
    std::array<std::uint8_t, 256> counts{};
    for (unsigned i = 0; i < 256; ++i) counts[i] = static_cast<std::uint8_t>(std::popcount(i));
    return counts;
  }();
  return HWY_ARCH_X86 ? count_bits(set & 255) : kCounts[set & 255];
}

// PDEP comes with AVX2, but takes hundreds of cycles on Zen 1 and 2. So it is used only
// with AVX-512.
#undef HUFFJPEG_DEPOSITS_BITS
#if HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX3
#define HUFFJPEG_DEPOSITS_BITS 1
#else
#define HUFFJPEG_DEPOSITS_BITS 0
#endif

// Goes through the members of a set from the lowest up, by leaps of at most 16.
class BitWalk {
 public:
  static constexpr int kEnd = 64;
  // Apart from the walk, so that the rest of it can stay in a register.
  using Room = std::array<std::uint8_t, kEnd + 16>;

#if HUFFJPEG_DEPOSITS_BITS
  HWY_INLINE BitWalk(std::uint64_t set, Room&) : left_(set) {}

  HWY_INLINE int after(int skipped) {
    const std::uint64_t member = _pdep_u64(std::uint64_t{1} << skipped, left_);
    left_ &= -member << 1;
    return static_cast<int>(_tzcnt_u64(member));
  }

 private:
  std::uint64_t left_;
#else
  // Lists the members, eight positions at a time.
  HWY_INLINE BitWalk(std::uint64_t set, Room& room) : next_(room.data()) {
    static constexpr auto kMembers = [] {
      std::array<std::uint64_t, 256> members{};  // a byte each
      for (unsigned byte = 0; byte < 256; ++byte) {
        for (int i = 7; i >= 0; --i)
          members[byte] = (byte >> i & 1) != 0 ? members[byte] << 8 | i : members[byte];
      }
      return members;
    }();
    std::uint8_t* end = room.data();
    HWY_UNROLL(8)
    for (std::uint64_t k = 0; k < kEnd; k += 8) {
      const std::uint64_t eight = kMembers[set >> k & 255] + k * 0x0101010101010101;
      std::memcpy(end, &eight, sizeof eight);
      end += count_byte_bits(set >> k);
    }
    std::memset(end, kEnd, 16);
  }

  // Passes over so many members, and takes the next. After kEnd, it must not be called again.
  HWY_INLINE int after(int skipped) {
    next_ += skipped + 1;
    return next_[-1];
  }

 private:
  const std::uint8_t* next_;
#endif
};

// The coefficients whose magnitude has any of `bits` set.
HWY_INLINE std::uint64_t magnitudes_with(const dct::Block& block, int bits) {
  std::uint64_t without = 0;
#if HWY_TARGET == HWY_SCALAR
  for (int k = 0; k < dct::kBlockSize; ++k) {
    without |= std::uint64_t{(std::abs(block[k]) & bits) == 0} << k;
  }
#else
  const I16 wanted = hn::Set(kI16, static_cast<std::int16_t>(bits));
  without = zero_bits([&](int k)
                          HWY_ATTR { return hn::And(hn::Abs(hn::Load(kI16, &block[k])), wanted); });
#endif
  return ~without;
}

}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
