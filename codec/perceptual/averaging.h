// Subsamples chroma. Brighter pixels count for more, since they give most of the light.
#pragma once

#include <array>
#include <cstdint>

namespace huffjpeg::perceptual {

// Samples at full size, in two rows; for 4:2:2, the same row twice. Each row, and each output,
// needs kVectorSlack bytes to spare.
struct RowsToAverage {
  using Rows = std::array<const std::int16_t*, 2>;
  Rows luma{};
  std::array<Rows, 2> chroma{};
  std::array<std::int16_t*, 2> out{};
  int width = 0;  // of the outputs
};

void average_by_brightness(const RowsToAverage& rows);

namespace plain {
void average_by_brightness(const RowsToAverage& rows);
}

}  // namespace huffjpeg::perceptual
