// What an output shows: an orientation, a crop, a new size and a mirror, worked back to the picture
// as it is stored. Rows are cut out, then resized, and turned last, when there are fewest.
#pragma once

#include <optional>

#include "codec/frame/orientation.h"
#include "codec/resize/resizer.h"

namespace huffjpeg {

struct Framing {
  Framing() = default;
  // Throws if the options make no sense, or the crop is not inside the picture. `crop_name` is what
  // the caller knows that as.
  Framing(const Size& picture, const ResizeOptions& options, const char* crop_name = "the crop");

  bool turns() const { return orientation != Orientation{}; }
  // Whether the output's rows are made in order, from its top.
  bool keeps_rows() const { return !orientation.transpose && !orientation.mirror_y; }
  Size output() const { return orientation.turned(size); }

  // The steps, in order.
  Rect area;
  std::optional<resampling::Task> resizing;
  Size size;  // what those two leave
  Orientation orientation;

  Edit edit;  // all but its format and limits
};

// Throws if they make no sense for any picture.
void check(const ResizeOptions& options);

}  // namespace huffjpeg
