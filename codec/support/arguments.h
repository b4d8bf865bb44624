// Checks of what callers pass to more than one entry point.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "codec/support/failure.h"
#include "huffjpeg/image.h"

namespace huffjpeg {

// For an enum's value, which may come from a cast or through the C API.
template <class Enum>
bool is_known(Enum value, Enum last) {
  return value >= Enum{} && value <= last;
}

inline bool is_known(PixelFormat format) {
  return is_known(format, PixelFormat::cmyk16) && with_bits(format, 8) <= PixelFormat::cmyk;
}

template <class Byte>
void check_memory(const BasicImageView<Byte>& image) {
  require_argument(is_known(image.format), "unknown pixel format");
  require_argument(image.data != nullptr, "the image's data pointer is null");
  const std::int64_t row = std::int64_t{image.width} * bytes_per_pixel(image.format);
  require_argument(image.stride == 0 || image.stride >= row || image.stride <= -row,
                   "the image's stride is less than the bytes of a row");
  const std::int64_t most = PTRDIFF_MAX / std::max(image.height, 1);
  require_argument(row <= most && image.stride <= most && image.stride >= -most,
                   "the image is too large for this machine's address space");
}

template <class Byte>
void check_plane(const BasicImageView<Byte>& plane, const Size& size,
                 PixelFormat format = PixelFormat::gray) {
  require_argument(plane.format == format, "a plane's format must be gray");
  check_memory(plane);
  if (plane.width == size.width && plane.height == size.height) return;
  fail(ErrorCode::bad_argument, "a plane is " + size_text(plane.width, plane.height) +
                                    ", but must be " + size_text(size.width, size.height));
}

}  // namespace huffjpeg
