// Applies an orientation to pixels, as their rows come out of the decoder.
#pragma once

#include <cstddef>

#include "codec/frame/orientation.h"

namespace huffjpeg {

// The stride that place_turned() needs for rows of so many bytes. It leaves slack, and is an odd
// number of cache lines, so that a column is spread over all of the cache.
constexpr std::ptrdiff_t stride_for_turning(std::ptrdiff_t row_bytes) {
  return 64 * ((row_bytes / 64 + 2) | 1);
}

// Copies rows of the stored picture, from `first_row` on, to where they belong in the turned one.
void place_turned(const ImageView& rows, int first_row, const Orientation& orientation,
                  const MutableImageView& turned);

}  // namespace huffjpeg
