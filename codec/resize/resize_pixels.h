// Resizes a picture that is all in memory.
#pragma once

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

Resized resize_pixels(const ImageView& image, const ResizeOptions& options);

}  // namespace huffjpeg
