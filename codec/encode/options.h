// What an encode refuses. Each check throws.
#pragma once

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

inline bool is_deep(const EncodeOptions& options) {
  return options.lossless || options.precision != 8;
}

void check_options(const EncodeOptions& options);
void check_sides(int width, int height);
// Whether these options can encode an image of this width and format.
void check_shape(const EncodeOptions& options, int width, PixelFormat format);
// Whether every sample that will be used fits the precision.
void check_samples(const EncodeOptions& options, const ImageView& rows);

}  // namespace huffjpeg
