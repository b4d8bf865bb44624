// Dividing a vector of coefficients by their steps.
#if defined(HUFFJPEG_DCT_DIVISION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_DCT_DIVISION_INL_H
#undef HUFFJPEG_DCT_DIVISION_INL_H
#else
#define HUFFJPEG_DCT_DIVISION_INL_H
#endif

#include "dct/quantize.h"
#include "dct/vectors-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace huffjpeg::simd::HWY_NAMESPACE {

// The divisors from zigzag position k on.
struct Division {
  Division() = default;
  HWY_INLINE Division(const dct::Divisors& divisors, int k)
      : half_step(hn::Load(kU16, &divisors.half_step[k])),
        reciprocal(hn::Load(kU16, &divisors.reciprocal[k])),
        shift(hn::Load(kU16, &divisors.shift[k])) {}

  HWY_INLINE U16 quotient(U16 magnitude) const {
    const U16 scaled = hn::MulHigh(magnitude, reciprocal);
#if HWY_ARCH_ARM_A64  // which can shift each lane by its own count, but is slow at MulHigh()
    const int16x8_t count = vmvnq_s16(vreinterpretq_s16_u16(vclzq_u16(shift.raw)));
    return U16{vshlq_u16(scaled.raw, count)};
#else
    return hn::MulHigh(scaled, shift);
#endif
  }

  U16 half_step;
  U16 reciprocal;
  U16 shift;
};

// `magnitude`, negated where `value` is negative. Where that is zero, it must be zero too.
HWY_INLINE I16 with_sign_of(I16 magnitude, I16 value) {
#if HWY_TARGET == HWY_AVX2
  return I16{_mm256_sign_epi16(magnitude.raw, value.raw)};
#elif HWY_TARGET == HWY_SSE4
  return I16{_mm_sign_epi16(magnitude.raw, value.raw)};
#else
  const I16 sign = hn::BroadcastSignBit(value);
  return hn::Sub(hn::Xor(magnitude, sign), sign);
#endif
}

}  // namespace huffjpeg::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
