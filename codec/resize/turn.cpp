#include "codec/resize/turn.h"

#include <bit>
#include <cstddef>
#include <cstring>

#include "huffman/compiler.h"

namespace huffjpeg {
namespace {

// Moves whole words, each of which the next one trims, since no instruction moves three bytes.
template <std::size_t kPixelBytes>
void copy_line(const std::uint8_t* from, std::ptrdiff_t step, int length, std::uint8_t* to) {
  HWY_UNROLL(8)
  for (int i = 1; i < length; ++i, from += step, to += kPixelBytes)
    std::memcpy(to, from, std::bit_ceil(kPixelBytes));
  std::memcpy(to, from, kPixelBytes);
}

template <std::ptrdiff_t kPixelBytes>
void place(const ImageView& rows, int first_row, const Orientation& orientation,
           const MutableImageView& turned) {
  constexpr int kLinesAhead = 8;  // each is on another page, where the CPU does not look ahead
  // Each row of the output is copied from a "line": a row of the source, or with a transpose, a
  // part of one of its columns.
  const bool transpose = orientation.transpose;
  const int lines = transpose ? rows.width : rows.height;
  const int length = transpose ? rows.height : rows.width;
  const std::ptrdiff_t step = transpose ? rows.stride : kPixelBytes;
  const int left = transpose ? first_row : 0;
  const int x = orientation.mirror_x ? turned.width - left - length : left;
  const auto target = [&](int line) {
    const int y = transpose ? line : first_row + line;
    return turned.row(orientation.mirror_y ? turned.height - 1 - y : y) + x * kPixelBytes;
  };
  for (int line = 0; line < lines; ++line) {
    if (transpose && line + kLinesAhead < lines) {
      for (std::ptrdiff_t at = 0; at < length * kPixelBytes + 63; at += 64)
        prefetch_to_write(target(line + kLinesAhead), at);
    }
    const std::uint8_t* from = transpose ? rows.data + line * kPixelBytes : rows.row(line);
    if (orientation.mirror_x) {
      copy_line<kPixelBytes>(from + (length - 1) * step, -step, length, target(line));
    } else if (transpose) {
      copy_line<kPixelBytes>(from, step, length, target(line));
    } else {
      std::memcpy(target(line), from, length * kPixelBytes);
    }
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
