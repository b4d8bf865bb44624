// Base 2 logarithms and powers from the layout of a float, whose bits are nearly 2^23 times its
// logarithm. Unlike the C library's, these give the same result on every machine, and they
// vectorize.
#pragma once

#include <bit>
#include <cstdint>

namespace huffjpeg::perceptual {

inline constexpr float kMantissaUnit = 1 << 23;
inline constexpr float kExponentBias = 127;

// Exact at powers of two and straight between them: at most 0.09 too low. `x` must be positive.
constexpr float rough_log2(float x) {
  return static_cast<float>(std::bit_cast<std::int32_t>(x)) / kMantissaUnit - kExponentBias;
}

// Its inverse, for `x` within +-126.
constexpr float rough_exp2(float x) {
  return std::bit_cast<float>(static_cast<std::int32_t>((x + kExponentBias) * kMantissaUnit));
}

// The error of the straight pieces is close to a parabola in the fraction of `x`.
constexpr float sag(float x) {
  const float fraction =
      x + kExponentBias - static_cast<float>(static_cast<int>(x + kExponentBias));
  return 0.344F * fraction * (1 - fraction);
}

// These two are within 0.01 in the logarithm.
constexpr float fine_log2(float x) { return rough_log2(x) + sag(rough_log2(x)); }
constexpr float fine_exp2(float x) { return rough_exp2(x - sag(x)); }

}  // namespace huffjpeg::perceptual
