// Sets of a block's 64 coefficients, as the bits of a word: bit k is zigzag position k.
#if defined(HUFFJPEG_CODEC_BITS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_CODEC_BITS_INL_H
#undef HUFFJPEG_CODEC_BITS_INL_H
#else
#define HUFFJPEG_CODEC_BITS_INL_H
#endif

#include <cstdint>
#include <cstdlib>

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

// Spreads the low bits of `bits` over the members of `set`, lowest first.
HWY_INLINE std::uint64_t deposit_bits(std::uint64_t bits, std::uint64_t set) {
#if HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX2
  return _pdep_u64(bits, set);
#else
  std::uint64_t result = 0;
  for (; bits != 0 && set != 0; bits >>= 1, set &= set - 1) result |= (set & -set) * (bits & 1);
  return result;
#endif
}

// The opposite: gathers the bits of `word` at the members of `set`.
HWY_INLINE std::uint64_t extract_bits(std::uint64_t word, std::uint64_t set) {
#if HWY_ARCH_X86_64 && HWY_TARGET <= HWY_AVX2
  return _pext_u64(word, set);
#else
  std::uint64_t result = 0;
  for (int i = 0; set != 0; ++i, set &= set - 1) result |= (word >> lowest_bit(set) & 1) << i;
  return result;
#endif
}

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
