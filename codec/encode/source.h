// What an encode reads: rows of pixels, or of planes.
#pragma once

#include <span>

#include "huffjpeg/image.h"

namespace huffjpeg {

struct Source {
  ImageView pixels{};
  int first_row = 0;                    // of the image, that either starts at: the first of a strip
  std::span<const ImageView> planes{};  // in place of pixels: one for each component

  bool is_planar() const { return !planes.empty(); }
};

}  // namespace huffjpeg
