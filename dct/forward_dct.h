// The forward DCT (T.81 A.3.3), in fixed point, so that every CPU gives the same bytes.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "dct/block.h"

namespace huffjpeg::dct {

// Samples and unquantized coefficients carry this many bits below the point.
inline constexpr int kFractionBits = 4;

// Samples are centered on zero. They may overshoot the 8-bit range up to this, in fixed point,
// before a 16-bit sum overflows.
inline constexpr int kMaxSample = 250 << kFractionBits;

// Transforms eight rows of samples into a row of blocks, a multiple of kBlockGroup.
void forward_dct(const std::int16_t* samples, std::ptrdiff_t stride, std::span<Block> blocks);

namespace plain {
void forward_dct(const std::int16_t* samples, std::ptrdiff_t stride, std::span<Block> blocks);
}

// The weight of sample n in frequency k: 8192 * sqrt(2) * C(k) * cos((2n + 1) k pi / 16). Two
// passes have a gain of 2^29, which these shifts undo.
constexpr int forward_weight(int k, int n) {
  constexpr std::array<int, 9> kCosine = {11585, 11363, 10703, 9633, 8192, 6436, 4433, 2260, 0};
  if (k == 0) return 8192;
  int angle = (2 * n + 1) * k % 32;
  if (angle > 16) angle = 32 - angle;
  return angle > 8 ? -kCosine[16 - angle] : kCosine[angle];
}
inline constexpr int kFirstPassShift = 15;
inline constexpr int kSecondPassShift = 14;

}  // namespace huffjpeg::dct
