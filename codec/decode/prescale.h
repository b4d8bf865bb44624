// A decode's geometry has one step before the others: an inverse transform that makes fewer
// samples, either because the options ask for it or to spare the resizer work.
#pragma once

#include "codec/frame/frame.h"
#include "codec/resize/geometry.h"

namespace huffjpeg {

// Throws if the region is not inside the picture.
Geometry prescaled_geometry(const Frame& frame, const DecodeOptions& options, int exif_orientation);

}  // namespace huffjpeg
