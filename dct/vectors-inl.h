// The integer vectors of the transforms, and the two steps that they are made of. A "quad" is 128
// bits of a vector: shuffles and packs are cheap only inside one, so kernels stay there.
//
// Like every -inl.h file, this is compiled once for each target, hence the toggling guard.
#if defined(HUFFJPEG_DCT_VECTORS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_DCT_VECTORS_INL_H
#undef HUFFJPEG_DCT_VECTORS_INL_H
#else
#define HUFFJPEG_DCT_VECTORS_INL_H
#endif

#include <hwy/highway.h>

#include <cstdint>

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace huffjpeg::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<std::uint8_t> kU8;
inline constexpr hn::ScalableTag<std::int16_t> kI16;
inline constexpr hn::ScalableTag<std::uint16_t> kU16;
inline constexpr hn::ScalableTag<std::int32_t> kI32;
inline constexpr hn::ScalableTag<std::uint64_t> kU64;
using U8 = hn::Vec<hn::ScalableTag<std::uint8_t>>;
using I16 = hn::Vec<hn::ScalableTag<std::int16_t>>;
using U16 = hn::Vec<hn::ScalableTag<std::uint16_t>>;
using I32 = hn::Vec<hn::ScalableTag<std::int32_t>>;

inline constexpr int kBytes = static_cast<int>(hn::MaxLanes(kU8));
inline constexpr int kShorts = kBytes / 2;

// For each pair (a, b) of neighboring lanes: a * first + b * second.
HWY_INLINE I32 weigh_pairs(I16 pairs, int first, int second) {
  const I16 weights = hn::BitCast(kI16, hn::Set(kI32, second * 65536 + (first & 0xFFFF)));
  I32 upper = hn::Zero(kI32);
  const I32 lower = hn::ReorderWidenMulAccumulate(kI32, pairs, weights, hn::Zero(kI32), upper);
  return hn::RearrangeToOddPlusEven(lower, upper);
}

// Narrows with saturation. Each quad of the result holds that group of `a`, then of `b`.
HWY_INLINE I16 pack(I32 a, I32 b) { return hn::ReorderDemote2To(kI16, a, b); }

HWY_INLINE U8 pack(I16 a, I16 b) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  return U8{_mm512_packus_epi16(a.raw, b.raw)};
#elif HWY_TARGET == HWY_AVX2
  return U8{_mm256_packus_epi16(a.raw, b.raw)};
#else
  const hn::Half<decltype(kU8)> half;
  return hn::Combine(kU8, hn::DemoteTo(half, b), hn::DemoteTo(half, a));
#endif
}

}  // namespace huffjpeg::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
