// The eight ways to turn and mirror a rectangle.
#pragma once

#include <utility>

#include "huffjpeg/image.h"

namespace huffjpeg {

// The steps apply in the order of the fields.
struct Orientation {
  bool transpose = false;
  bool mirror_x = false;
  bool mirror_y = false;

  // What makes upright a picture with this Exif tag, 1 to 8.
  static Orientation from_exif(int tag) {
    const int turn = (tag - 1) % 4;
    return {tag >= 5, turn == 1 || turn == 2, turn >= 2};
  }

  int to_exif() const {
    return 1 + (transpose ? 4 : 0) + (mirror_y ? 2 : 0) + (mirror_x != mirror_y ? 1 : 0);
  }

  bool operator==(const Orientation&) const = default;

  Orientation then(const Orientation& next) const {
    return {transpose != next.transpose, (next.transpose ? mirror_y : mirror_x) != next.mirror_x,
            (next.transpose ? mirror_x : mirror_y) != next.mirror_y};
  }

  Size turned(const Size& size) const { return transpose ? Size{size.height, size.width} : size; }

  // Where a point goes in the result, whose far corner is at `right` and `bottom`.
  void move_point(double& x, double& y, double right, double bottom) const {
    if (transpose) std::swap(x, y);
    if (mirror_x) x = right - x;
    if (mirror_y) y = bottom - y;
  }

  // Where a rectangle of the result, which is `width` by `height`, comes from.
  Rect source_of(const Rect& rect, int width, int height) const {
    const int x = mirror_x ? width - rect.x - rect.width : rect.x;
    const int y = mirror_y ? height - rect.y - rect.height : rect.y;
    return transpose ? Rect{y, x, rect.height, rect.width} : Rect{x, y, rect.width, rect.height};
  }
};

}  // namespace huffjpeg
