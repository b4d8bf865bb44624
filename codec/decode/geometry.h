// Where a decode's output comes from: the options' scale, orientation, region and fit, worked back
// to the picture as it is stored.
#pragma once

#include <optional>

#include "codec/frame/frame.h"
#include "codec/frame/orientation.h"
#include "codec/resize/resizer.h"

namespace huffjpeg {

struct Geometry {
  Geometry() = default;
  // Throws if the region is not inside the picture.
  Geometry(const Frame& frame, const DecodeOptions& options, int exif_orientation);

  bool turns() const { return orientation != Orientation{}; }
  // Whether the output's rows are made in order, from its top.
  bool keeps_rows() const { return !orientation.transpose && !orientation.mirror_y; }
  Size output() const { return orientation.transpose ? Size{size.height, size.width} : size; }

  // The steps, in order.
  int denominator = 1;                   // of the inverse transform's scale
  Rect area;                             // in the picture at that scale
  std::optional<resize::Extent> shrunk;  // the area's exact size, if it must be resized
  Size size;                             // after that
  Orientation orientation;
};

}  // namespace huffjpeg
