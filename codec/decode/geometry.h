// The framing of a decode. It adds one step before the others: an inverse transform that makes
// fewer samples, either because the options ask for it or to spare the resizer work.
#pragma once

#include "codec/frame/frame.h"
#include "codec/resize/framing.h"

namespace huffjpeg {

struct Geometry : Framing {
  Geometry() = default;
  // Throws if the region is not inside the picture.
  Geometry(const Frame& frame, const DecodeOptions& options, int exif_orientation);

  int denominator = 1;  // of the transform's scale, at which `area` is
  // Whether the area is only those samples that show nothing outside the crop. They must then not
  // be blended with their neighbors.
  bool is_inset = false;
};

ResizeOptions resize_options_of(const DecodeOptions& options, int exif_orientation = 1);

}  // namespace huffjpeg
