// What an encode reads: rows of pixels, or of planes.
#pragma once

#include <span>

#include "huffjpeg/image.h"

namespace huffjpeg {

struct Source {
  ImageView pixels{};
  // The pixels or the planes start at this row of the image, which is the first of a strip.
  int first_row = 0;
  // If there are any, they take the place of the pixels. There is one for each component.
  std::span<const ImageView> planes{};

  bool is_planar() const { return !planes.empty(); }
};

}  // namespace huffjpeg
