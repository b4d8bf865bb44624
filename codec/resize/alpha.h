// A transparent pixel's color must not tint its neighbors. So colors are multiplied by alpha before
// they are filtered, and divided by the filtered alpha afterwards.
#pragma once

#include "huffjpeg/image.h"

namespace huffjpeg {

// The alpha that means opaque. It is 0 if the format has no alpha, or if it is the same everywhere.
// A format of 16 bits does not tell its precision, so there it is the largest alpha in the image.
int opaque_alpha(const ImageView& image);

void multiply_by_alpha(const MutableImageView& rows, int opaque);
void divide_by_alpha(const MutableImageView& rows, int opaque);

}  // namespace huffjpeg
