// One pass of the inverse DCT over a group of blocks, for samples of 8 bits and of 16.
#if defined(HUFFJPEG_DCT_INVERSE_PASS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_DCT_INVERSE_PASS_INL_H
#undef HUFFJPEG_DCT_INVERSE_PASS_INL_H
#else
#define HUFFJPEG_DCT_INVERSE_PASS_INL_H
#endif

#include "dct/block_group-inl.h"
#include "dct/inverse_dct.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace huffjpeg::dct::HWY_NAMESPACE {

inline constexpr Reordering kWeave(kWovenPositions);

HWY_INLINE Group woven_steps(const QuantTable& table) {
  return load_group<kWeave>(reinterpret_cast<const std::int16_t*>(table.data()), 0);
}

// A pass's sums start from this, which rounds them and adds `offset`.
HWY_INLINE I32 bias(int shift, int offset) {
  return hn::Set(kI32, (2 * offset + 1) << (shift - 1));
}

// By size and output, with the frequencies in paired order. One weight is too large for 16 bits,
// that of frequency 0 at size 2, so it is halved here and applied twice.
inline constexpr auto kPairedWeights = [] {
  std::array<std::array<Weights, kLargestSize>, kLargestSize + 1> paired{};
  for (int size = 1; size <= kLargestSize; ++size) {
    for (int i = 0; i < 8 * size; ++i) {
      const int k = kPairedFrequencies[i % 8];
      const int weight = kInverseWeights[size][i / 8][k];
      paired[size][i / 8][i % 8] =
          static_cast<std::int16_t>(size == 2 && k == 0 ? weight / 2 : weight);
    }
  }
  return paired;
}();

// One pass over four columns (or rows) of each block, but for its shift. Outputs past kSize are
// zero. Odd frequencies change sign between mirrored outputs, and frequencies 2 and 6 between
// outputs that mirror each other within a half.
template <int kSize>
HWY_INLINE std::array<I32, 8> pass(const I16* pairs, I32 start) {
  const auto& weights = kPairedWeights[kSize];
  std::array<I32, 8> out;
  for (I32& unused : out) unused = hn::Zero(kI32);
  if constexpr (kSize == 2) start = weigh_pairs<0>(pairs[0], weights[0], start);
  HWY_UNROLL(4)
  for (int n = 0; n < kSize / 2; ++n) {
    const int m = std::min(n, kSize / 2 - 1 - n);
    const I32 flat = weigh_pairs<0>(pairs[0], weights[m], start);
    const I32 curved = weigh_pairs<1>(pairs[1], weights[m]);
    const I32 even = m == n ? hn::Add(flat, curved) : hn::Sub(flat, curved);
    const I32 odd = weigh_pairs<3>(pairs[3], weights[n], weigh_pairs<2>(pairs[2], weights[n]));
    out[n] = hn::Add(even, odd);
    out[kSize - 1 - n] = hn::Sub(even, odd);
  }
  return out;
}

}  // namespace huffjpeg::dct::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
