// What an encode reads: rows of pixels, or the planes of a whole image.
#pragma once

#include <span>

#include "huffjpeg/image.h"

namespace huffjpeg {

struct Source {
  ImageView pixels{};
  int first_row = 0;                    // of the image, that `pixels` starts at
  std::span<const ImageView> planes{};  // in place of pixels: gray, or Y, Cb and Cr

  bool is_planar() const { return !planes.empty(); }
};

}  // namespace huffjpeg
