#include "codec/decode/turn.h"

#include <cstddef>
#include <cstring>

namespace huffjpeg {
namespace {

template <std::ptrdiff_t kPixelBytes>
void place(const ImageView& rows, int first_row, const Orientation& orientation,
           const MutableImageView& turned) {
  // Each row of the output is copied from a "line": a row of the source, or with a transpose, a
  // part of one of its columns.
  const bool transpose = orientation.transpose;
  const int length = transpose ? rows.height : rows.width;
  const std::ptrdiff_t from_step = transpose ? rows.stride : kPixelBytes;
  const std::ptrdiff_t to_step = orientation.mirror_x ? -kPixelBytes : kPixelBytes;
  const int x = transpose ? first_row : 0;
  for (int line = 0; line < (transpose ? rows.width : rows.height); ++line) {
    const int y = transpose ? line : first_row + line;
    const std::uint8_t* from = transpose ? rows.data + line * kPixelBytes : rows.row(line);
    std::uint8_t* to = turned.row(orientation.mirror_y ? turned.height - 1 - y : y) +
                       (orientation.mirror_x ? turned.width - 1 - x : x) * kPixelBytes;
    for (int i = 0; i < length; ++i)
      std::memcpy(to + i * to_step, from + i * from_step, kPixelBytes);
  }
}

}  // namespace

void place_turned(const ImageView& rows, int first_row, const Orientation& orientation,
                  const MutableImageView& turned) {
  const int pixel_bytes = bytes_per_pixel(rows.format);
  if (pixel_bytes == 1) place<1>(rows, first_row, orientation, turned);
  if (pixel_bytes == 2) place<2>(rows, first_row, orientation, turned);
  if (pixel_bytes == 3) place<3>(rows, first_row, orientation, turned);
  if (pixel_bytes == 4) place<4>(rows, first_row, orientation, turned);
  if (pixel_bytes == 6) place<6>(rows, first_row, orientation, turned);
  if (pixel_bytes == 8) place<8>(rows, first_row, orientation, turned);
}

}  // namespace huffjpeg
