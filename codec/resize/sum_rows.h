// The kernel of the pass down a picture: each output row is a weighted sum of whole input rows,
// whatever their channels.
#pragma once

#include <cstddef>
#include <cstdint>

namespace huffjpeg::resampling {

// A sum may be made in parts, as its rows arrive. Nothing is read or written past a row's end.
struct RowSum {
  const std::uint8_t* rows = nullptr;
  std::ptrdiff_t stride = 0;
  const std::int16_t* weights = nullptr;  // one for each row, with kWeightBits
  int count = 0;                          // of rows, which may be 0
  int width = 0;                          // in samples
  // Sums between two parts, in the kernel's own order. Each has room for kVectorSlack more.
  const std::int32_t* so_far = nullptr;  // none in the first part
  std::int32_t* for_later = nullptr;     // none in the last
  std::uint8_t* out = nullptr;           // only in the last
};

void sum_rows(const RowSum& sum);

// For samples of 8 bits or of 16. Sums are held to `most`.
namespace plain {
template <class Sample>
void sum_rows(const RowSum& sum, int most);
}

}  // namespace huffjpeg::resampling
