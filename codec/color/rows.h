// Views of some rows of pixels.
#pragma once

#include "codec/support/buffer.h"
#include "huffjpeg/image.h"

namespace huffjpeg {

// Grows the memory if it must. Each row has room for a multiple of 16 pixels and slack after
// those, and columns can be read quickly.
inline MutableImageView rows_in(Buffer<std::uint8_t>& memory, const Size& size,
                                PixelFormat format) {
  const std::ptrdiff_t stride =
      stride_for_columns(std::ptrdiff_t{round_up(size.width, 16)} * bytes_per_pixel(format));
  memory.grow(std::int64_t{stride} * size.height);
  return {memory.data(), size.width, size.height, stride, format};
}

inline MutableImageView some_rows(const MutableImageView& image, int top, int count) {
  return {image.row(top), image.width, count, image.stride, image.format};
}

}  // namespace huffjpeg
