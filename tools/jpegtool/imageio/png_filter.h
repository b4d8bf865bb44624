// Undoing PNG's filters (PNG specification, clause 9). A filter stores each byte as its difference
// from a guess, which is made from the same channel of three pixels: left, up, and up and left.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>

namespace huffjpeg::imageio::png {

enum class Filter : std::uint8_t { none, sub, up, average, paeth };

// Whichever of the three is nearest to left + up - corner.
inline int paeth(int left, int up, int corner) {
  const auto distance = [&](int value) { return std::abs(left + up - corner - value); };
  const int other = distance(up) <= distance(corner) ? up : corner;
  return distance(left) <= distance(other) ? left : other;
}

// Rows that follow one another, each after a byte that names its filter.
struct FilteredRows {
  std::uint8_t* data = nullptr;
  std::size_t row_size = 0;  // without that byte
  int height = 0;
  int pixel_size = 0;  // 1 to 4 bytes

  std::uint8_t* row(int y) const { return data + y * (row_size + 1) + 1; }
  Filter filter(int y) const { return Filter{row(y)[-1]}; }
};

// In place. Every filter must be one of the five.
void unfilter(const FilteredRows& rows);

// The plain twin, which starts at `first_row`.
void unfilter_plain(const FilteredRows& rows, int first_row = 0);

}  // namespace huffjpeg::imageio::png
