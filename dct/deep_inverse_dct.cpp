// The inverse DCT for samples of 16 bits. It has no vector kernel.
#include <algorithm>
#include <bit>

#include "dct/inverse_dct.h"

namespace huffjpeg::dct {
namespace {

// Unsigned, so that the sums of a corrupt file may wrap.
using Line = std::array<std::uint32_t, 8>;
using Weights = std::array<Line, 8>;  // of each frequency, in each output

constexpr Weights weights_for(int size) {
  Weights weights{};
  for (int k = 0; k < 8; ++k) {
    for (int n = 0; n < size; ++n)
      weights[k][n] = static_cast<std::uint32_t>(inverse_weight(size, n, k));
  }
  return weights;
}

// One pass. Most frequencies are zero, and are skipped.
template <class Frequency>
Line transform(const Weights& weights, int shift, const Frequency& frequency) {
  Line sums;
  sums.fill(1U << (shift - 1));
  for (int k = 0; k < 8; ++k) {
    const std::uint32_t value = frequency(k);
    if (value == 0) continue;
    for (int n = 0; n < 8; ++n) sums[n] += weights[k][n] * value;
  }
  for (std::uint32_t& sum : sums)
    sum = static_cast<std::uint32_t>(static_cast<std::int32_t>(sum) >> shift);
  return sums;
}

}  // namespace

void deep_inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                      int precision, std::uint16_t* samples, std::ptrdiff_t stride) {
  static constexpr std::array kWeights{weights_for(1), weights_for(2), weights_for(4),
                                       weights_for(8)};
  const Weights& weights = kWeights[std::countr_zero(static_cast<unsigned>(size))];
  // To stay within 32 bits, 12-bit samples keep one bit less between the passes.
  const int given_up = precision == 8 ? 0 : 1;
  const int column_shift = kColumnShift + merging_shift(size) + given_up;
  const int row_shift = kRowShift + merging_shift(size) - given_up;
  const int middle = 1 << (precision - 1);

  for (const Block& block : blocks) {
    std::array<Line, 8> columns;
    for (int u = 0; u < 8; ++u) {
      columns[u] = transform(weights, column_shift, [&](int v) {
        const int k = kZigzagIndex[8 * v + u];
        return static_cast<std::uint32_t>(block[k]) * table[k];
      });
    }
    for (int y = 0; y < size; ++y) {
      const Line row = transform(weights, row_shift, [&](int u) { return columns[u][y]; });
      for (int x = 0; x < size; ++x)
        samples[y * stride + x] = static_cast<std::uint16_t>(
            std::clamp(static_cast<std::int32_t>(row[x]) + middle, 0, 2 * middle - 1));
    }
    samples += size;
  }
}

}  // namespace huffjpeg::dct
