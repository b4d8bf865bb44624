// Applies an orientation to pixels, as their rows come.
#pragma once

#include "codec/frame/orientation.h"

namespace huffjpeg {

// Copies rows of the stored picture, from `first_row` on, to where they belong in the turned one.
// The rows need slack after them, as stride_for_columns() leaves.
void place_turned(const ImageView& rows, int first_row, const Orientation& orientation,
                  const MutableImageView& turned);

}  // namespace huffjpeg
