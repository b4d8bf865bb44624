// Dequantization and the inverse DCT (T.81 A.3.3), with libjpeg-turbo's exact arithmetic.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "dct/block.h"

namespace huffjpeg::dct {

// Turns a row of blocks, a multiple of kBlockGroup, into `size` rows of `size` samples a block.
// `size` is 8, or 4, 2 or 1 for a smaller picture in which each sample is the mean of those it
// replaces. Products wrap and the first pass saturates at 16 bits; valid data does neither.
void inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                 std::uint8_t* samples, std::ptrdiff_t stride);

namespace plain {
void inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                 std::uint8_t* samples, std::ptrdiff_t stride);
}

// The same into 16-bit samples, for a `precision` of 12 or 8.
void deep_inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                      int precision, std::uint16_t* samples, std::ptrdiff_t stride);

inline constexpr int kColumnShift = 11;
inline constexpr int kRowShift = 18;

// The weight of frequency k in output n of a pass with `size` outputs. At size 8 it is close to
// 8192 * sqrt(2) * cos((2n + 1) k pi / 16); the last digits are those that libjpeg's factored
// transform multiplies out to. Nothing is rounded inside a pass, so any factoring is exact.
constexpr int inverse_weight(int size, int n, int k) {
  constexpr std::array<std::array<int, 8>, 4> kFirstHalf = {{
      {8192, 11363, 10703, 9633, 8192, 6437, 4433, 2260},
      {8192, 9633, 4433, -2259, -8192, -11362, -10704, -6436},
      {8192, 6437, -4433, -11362, -8192, 2261, 10704, 9633},
      {8192, 2260, -10703, -6436, 8192, 9633, -4433, -11363},
  }};
  const int merged = 8 / size;
  int sum = 0;
  for (int i = n * merged; i < (n + 1) * merged; ++i) {
    sum += i < 4 ? kFirstHalf[i][k] : kFirstHalf[7 - i][k] * (k % 2 == 0 ? 1 : -1);
  }
  return sum / merged;
}

}  // namespace huffjpeg::dct
