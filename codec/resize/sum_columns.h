// The kernel of the pass across a picture: each output column is a weighted sum of input columns.
#pragma once

#include <cstdint>
#include <span>

#include "codec/resize/weights.h"

namespace huffjpeg::resampling {

// A row of one channel, before and after the pass. Each needs kVectorSlack after its end.
struct RowAcross {
  const std::uint8_t* in = nullptr;
  std::uint8_t* out = nullptr;
};

inline constexpr int kRowsAcross = 16;  // the most that the kernel takes together

// `scratch` is working memory.
void sum_columns(std::span<const RowAcross> rows, const Weights& weights,
                 Buffer<std::int16_t>& scratch);

namespace plain {
// For samples of 8 bits or of 16, which may be those of several channels. Sums are held to `most`.
template <class Sample>
void sum_columns(const RowAcross& row, const Weights& weights, int channels, int most);
}  // namespace plain

}  // namespace huffjpeg::resampling
