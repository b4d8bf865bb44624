// Dequantization and the inverse DCT (T.81 A.3.3), with libjpeg-turbo's exact arithmetic.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <span>

#include "dct/block.h"

namespace huffjpeg::dct {

inline constexpr int kLargestSize = 16;

// Turns a row of blocks, a multiple of kBlockGroup, into `size` rows of `size` samples a block.
// `size` is 1 to kLargestSize, and 8 unless the picture is scaled. Products wrap and the first pass
// saturates at 16 bits; valid data does neither. Unless `size` divides 8, each row needs three
// bytes to spare.
void inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                 std::uint8_t* samples, std::ptrdiff_t stride);

// The same from woven blocks, which are used up: the coefficients that it reads become zero. That
// costs less now than clearing them later, when they have left the cache.
void inverse_dct_of_woven(std::span<Block> blocks, const QuantTable& table, int size,
                          std::uint8_t* samples, std::ptrdiff_t stride);

// The same into 16-bit samples, for a `precision` of 12 or 8.
void deep_inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                      int precision, std::uint16_t* samples, std::ptrdiff_t stride);

namespace plain {
void deep_inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                      int precision, std::uint16_t* samples, std::ptrdiff_t stride);
void inverse_dct_of_woven(std::span<Block> blocks, const QuantTable& table, int size,
                          std::uint8_t* samples, std::ptrdiff_t stride);
void inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                 std::uint8_t* samples, std::ptrdiff_t stride);
}  // namespace plain

inline constexpr int kColumnShift = 11;
inline constexpr int kRowShift = 18;

// To stay within 32 bits, 12-bit samples keep one bit less between the passes.
constexpr int bits_given_up(int precision) { return precision == 8 ? 0 : 1; }

// At sizes 4 and 2, an output is the sum of the two or four samples that it replaces. So each pass
// shifts by this much more, which gives their mean.
constexpr int merging_shift(int size) { return size == 4 ? 1 : size == 2 ? 2 : 0; }

// cos(pi * numerator / denominator), by its series.
constexpr double cosine(int numerator, int denominator) {
  const double x = std::numbers::pi * (numerator % (2 * denominator) - denominator) / denominator;
  double term = -1;
  double sum = term;
  for (int i = 2; i < 24; i += 2) sum += term *= -x * x / (i * (i - 1));
  return sum;
}

// The weight of frequency k in output n of a pass with `size` outputs. At size 8 it is close to
// 8192 * sqrt(2) * cos((2n + 1) k pi / 16); the last digits are those that libjpeg's factored
// transform multiplies out to. Nothing is rounded inside a pass, so any factoring is exact.
//
// At sizes 4 and 2 it is the sum of those of the merged samples, rounded once.
// At any other size, the cosines that it can show are sampled anew.
constexpr int inverse_weight(int size, int n, int k) {
  constexpr std::array<std::array<int, 8>, 4> kFirstHalf = {{
      {8192, 11363, 10703, 9633, 8192, 6437, 4433, 2260},
      {8192, 9633, 4433, -2259, -8192, -11362, -10704, -6436},
      {8192, 6437, -4433, -11362, -8192, 2261, 10704, 9633},
      {8192, 2260, -10703, -6436, 8192, 9633, -4433, -11363},
  }};
  if (size == 8) return n < 4 ? kFirstHalf[n][k] : kFirstHalf[7 - n][k] * (k % 2 == 0 ? 1 : -1);
  const int merged = 1 << merging_shift(size);
  if (k == 0 || k >= size * merged) return k == 0 ? 8192 * merged : 0;
  double weight = 0;
  for (int i = n * merged; i < (n + 1) * merged; ++i)
    weight += 8192 * std::numbers::sqrt2 * cosine((2 * i + 1) * k, 2 * size * merged);
  return static_cast<int>(weight + (weight < 0 ? -0.5 : 0.5));
}

// All of them, by size, output and frequency.
inline constexpr auto kInverseWeights = [] {
  std::array<std::array<std::array<int, 8>, kLargestSize>, kLargestSize + 1> weights{};
  for (int size = 1; size <= kLargestSize; ++size) {
    for (int i = 0; i < 8 * size; ++i)
      weights[size][i / 8][i % 8] = inverse_weight(size, i / 8, i % 8);
  }
  return weights;
}();

}  // namespace huffjpeg::dct
