// The forward DCT for 12 bits, as loops over eight values that compilers make vector code of.
#include <hwy/base.h>

#include <cmath>
#include <cstring>

#include "dct/forward_dct.h"

namespace huffjpeg::dct {
namespace {

using Eight = std::array<std::int16_t, 8>;
using Square = std::array<Eight, 8>;

constexpr Square weights_by(bool sample) {
  Square weights{};
  for (int i = 0; i < kBlockSize; ++i)
    weights[i / 8][i % 8] = static_cast<std::int16_t>(sample ? forward_weight(i % 8, i / 8)
                                                             : forward_weight(i / 8, i % 8));
  return weights;
}

// A row of a product of matrices. Of 12-bit samples, no sum passes 32 bits.
std::array<int, 8> times(const Eight& row, const Square& matrix, int shift) {
  std::array<int, 8> sums;
  sums.fill(1 << (shift - 1));
  for (int k = 0; k < 8; ++k) {
    HWY_UNROLL(1)  // g++ would otherwise take it apart before it looks for vectors
    for (int i = 0; i < 8; ++i) sums[i] += row[k] * matrix[k][i];
  }
  for (int& sum : sums) sum >>= shift;
  return sums;
}

}  // namespace

// One fraction bit lies between the passes, and three after them.
void deep_forward_dct(const std::int16_t* samples, std::ptrdiff_t stride, const QuantTable& table,
                      std::span<Block> blocks) {
  static constexpr Square kBySample = weights_by(true);
  static constexpr Square kByFrequency = weights_by(false);
  // A dividend has 18 bits, and with a half added it is further from a multiple of the step than
  // floats can err.
  std::array<float, kBlockSize> reciprocals;
  std::array<float, kBlockSize> halves;
  for (int i = 0; i < kBlockSize; ++i) {
    const auto step = static_cast<float>(8 * std::max<int>(table[kZigzagIndex[i]], 1));
    reciprocals[i] = 1 / step;
    halves[i] = (step + 1) / 2;
  }
  for (Block& block : blocks) {
    Square rows;
    for (int y = 0; y < 8; ++y) {
      Eight row;
      std::memcpy(row.data(), samples + y * stride, sizeof row);
      const std::array sums = times(row, kBySample, 12);
      for (int u = 0; u < 8; ++u) rows[y][u] = static_cast<std::int16_t>(sums[u]);
    }
    std::array<int, kBlockSize> values;
    for (int v = 0; v < 8; ++v) std::ranges::copy(times(kByFrequency[v], rows, 14), &values[8 * v]);
    for (int i = 0; i < kBlockSize; ++i) {
      const auto value = static_cast<float>(values[i]);
      values[i] = static_cast<int>((value + std::copysign(halves[i], value)) * reciprocals[i]);
    }
    for (int k = 0; k < kBlockSize; ++k)
      block[k] = static_cast<std::int16_t>(values[kNaturalIndex[k]]);
    samples += 8;
  }
}

}  // namespace huffjpeg::dct
