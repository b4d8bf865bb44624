#include "tools/jpegtool/imageio/sample_error.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <limits>

namespace huffjpeg::imageio {

SampleError sample_error(const ImageView& a, const ImageView& b) {
  const int row_size = a.width * bytes_per_pixel(a.format);
  int largest = 0;
  std::uint64_t squares = 0;
  for (int y = 0; y < a.height; ++y) {
    const std::uint8_t* row_a = a.row(y);
    const std::uint8_t* row_b = b.row(y);
    for (int x = 0; x < row_size; ++x) {
      const int error = std::abs(row_a[x] - row_b[x]);
      largest = std::max(largest, error);
      squares += static_cast<std::uint64_t>(error * error);
    }
  }
  if (largest == 0) return {0, std::numeric_limits<double>::infinity()};
  const double mean_square = static_cast<double>(squares) / row_size / a.height;
  return {largest, 10 * std::log10(255 * 255 / mean_square)};
}

}  // namespace huffjpeg::imageio
