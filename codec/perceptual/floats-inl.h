// Vectors of floats, to and from the 16-bit samples and coefficients. The kernels that use them
// keep to operations that IEEE 754 rounds exactly, with no fused multiply-add and no sums across
// lanes, so every target gives the same bits.
#if defined(HUFFJPEG_PERCEPTUAL_FLOATS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_PERCEPTUAL_FLOATS_INL_H
#undef HUFFJPEG_PERCEPTUAL_FLOATS_INL_H
#else
#define HUFFJPEG_PERCEPTUAL_FLOATS_INL_H
#endif

#include <cstdint>

#include "codec/simd/vectors-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace huffjpeg::perceptual::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<float> kF32;
inline constexpr int kFloats = kBytes / 4;
using F32 = hn::Vec<hn::ScalableTag<float>>;

HWY_INLINE F32 all(float value) { return hn::Set(kF32, value); }
HWY_INLINE F32 to_floats(I32 v) { return hn::ConvertTo(kF32, v); }
// Rounds towards zero, as a cast does.
HWY_INLINE I32 to_ints(F32 v) { return hn::ConvertTo(kI32, v); }

template <class Narrow>
HWY_INLINE I32 load_widened(const Narrow* values) {
  return hn::PromoteTo(kI32, hn::LoadU(hn::Rebind<Narrow, decltype(kI32)>(), values));
}

HWY_INLINE void store_narrowed(I32 v, std::int16_t* values) {
  const hn::Rebind<std::int16_t, decltype(kI32)> narrow;
  hn::StoreU(hn::DemoteTo(narrow, v), narrow, values);
}

}  // namespace huffjpeg::perceptual::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
