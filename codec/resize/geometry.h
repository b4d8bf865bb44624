// An orientation and a Framing, worked back to the picture as it is stored. Rows are cut out, then
// resized, and turned last, when there are fewest.
#pragma once

#include <optional>

#include "codec/frame/orientation.h"
#include "codec/resize/resizer.h"

namespace huffjpeg {

struct Geometry {
  Geometry() = default;
  // Throws if the framing makes no sense, or its crop is not inside the picture. `crop_name` is
  // what the caller knows the crop as.
  Geometry(const Size& picture, int exif_orientation, const Framing& framing,
           const char* crop_name = "the crop");

  bool turns() const { return orientation != Orientation{}; }
  // Whether the output's rows are made in order, from its top.
  bool keeps_rows() const { return !orientation.transpose && !orientation.mirror_y; }
  Size output() const { return orientation.turned(size); }

  // The steps, in order. A decode may start with a smaller inverse transform: see
  // decode/prescale.h.
  int denominator = 1;  // of that transform's scale, at which `area` is measured
  // If that scale is less than 1 and the picture is resized: the area at full size, whose edges may
  // pass through the outer samples of `area`.
  std::optional<Rect> unscaled_area;
  Rect area;
  std::optional<resampling::Task> resizing;
  Size size;  // what those two leave
  Orientation orientation;

  Edit edit;  // all but its format and colors
};

inline bool asks_for_part_or_size(const Framing& framing) {
  return framing.crop || framing.fit != Size{} || framing.fill != Size{} || framing.size != Size{};
}

// Throws if it makes no sense for any picture.
void check(const Framing& framing);

}  // namespace huffjpeg
