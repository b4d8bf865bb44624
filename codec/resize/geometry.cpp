#include "codec/resize/geometry.h"

#include <algorithm>
#include <utility>

#include "codec/frame/frame.h"
#include "codec/support/arguments.h"

namespace huffjpeg {
namespace {

int scaled(std::int64_t side, std::int64_t to, std::int64_t from) {
  return static_cast<int>(std::clamp<std::int64_t>((side * to + from / 2) / from, 1, INT32_MAX));
}

// The largest size of the picture's shape that is within both the picture and the box.
Size fitted_size(const Size& picture, const Size& box) {
  const auto limit = [](int side, int most) { return most > 0 ? std::min(side, most) : side; };
  const std::int64_t width = limit(picture.width, box.width);
  const std::int64_t height = limit(picture.height, box.height);
  if (width * picture.height <= height * picture.width)
    return {static_cast<int>(width), scaled(picture.height, width, picture.width)};
  return {scaled(picture.width, height, picture.height), static_cast<int>(height)};
}

Size wanted_size(const Size& picture, const Framing& framing) {
  if (framing.fill != Size{}) return framing.fill;
  if (framing.size == Size{}) return fitted_size(picture, framing.fit);
  const auto [width, height] = framing.size;
  const Size size{width != 0 ? width : scaled(picture.width, height, picture.height),
                  height != 0 ? height : scaled(picture.height, width, picture.width)};
  require_argument(std::max(size.width, size.height) <= kMaxSide,
                   "with its shape kept, a side of the picture would be over 65535");
  return size;
}

// Cuts one side evenly, until `shown` pixels of it are left. Returns the fraction of a pixel that
// is still to go from each end.
double cut_evenly(int& start, int& length, double shown, bool in_whole_pixels) {
  const double cut = std::max(length - shown, 0.0) / 2;
  const int whole = static_cast<int>(cut);
  start += whole;
  length = in_whole_pixels ? static_cast<int>(shown) : length - 2 * whole;
  return in_whole_pixels ? 0 : cut - whole;
}

}  // namespace

void check(const Framing& framing) {
  const auto is_within = [](const Size& size, int least) {
    return std::min(size.width, size.height) >= least &&
           std::max(size.width, size.height) <= kMaxSide;
  };
  const bool fits = framing.fit != Size{};
  const bool fills = framing.fill != Size{};
  require_argument(framing.fit.width >= 0 && framing.fit.height >= 0,
                   "the box to fit must not be negative");
  require_argument(!fills || is_within(framing.fill, 1),
                   "each side of the box to fill must be 1 to 65535");
  require_argument(is_within(framing.size, 0), "each side of the size must be 0 to 65535");
  require_argument(int{fits} + int{fills} + int{framing.size != Size{}} <= 1,
                   "give only one of a box to fit, a box to fill and a size");
  require_argument(is_known(framing.filter, ResizeFilter::bilinear), "unknown filter");
}

Geometry::Geometry(const Size& picture, int exif_orientation, const Framing& framing,
                   const char* crop_name) {
  check(framing);
  require_argument(exif_orientation >= 1 && exif_orientation <= 8, "an orientation must be 1 to 8");
  const Orientation upright = Orientation::from_exif(exif_orientation);
  orientation = upright.then({.mirror_x = framing.mirror});
  const Size seen = upright.turned(picture);
  Rect part = framing.crop.value_or(Rect{0, 0, seen.width, seen.height});
  require_inside(part, seen.width, seen.height, crop_name);
  const Size wanted = wanted_size({part.width, part.height}, framing);

  double scale_across = static_cast<double>(wanted.width) / part.width;
  double scale_down = static_cast<double>(wanted.height) / part.height;
  double margin_across = 0;
  double margin_down = 0;
  if (framing.fill != Size{}) {
    const double scale = std::max(scale_across, scale_down);
    // Half a pixel would blur a picture that needs no other resizing.
    if (scale_across < scale)
      margin_across = cut_evenly(part.x, part.width, wanted.width / scale, scale == 1);
    if (scale_down < scale)
      margin_down = cut_evenly(part.y, part.height, wanted.height / scale, scale == 1);
    scale_across = scale_down = scale;
  } else if (framing.size.width == 0 || framing.size.height == 0) {
    // The shape is kept but for rounding, so the longer side gives the more exact ratio.
    scale_across = scale_down = part.width >= part.height ? scale_across : scale_down;
  }
  edit = {.source = picture,
          .width = wanted.width,
          .height = wanted.height,
          .turn = orientation.to_exif(),
          .upright = exif_orientation != 1,
          .cropped = Size{part.width, part.height} != seen,
          .reframed = asks_for_part_or_size(framing),
          .scale_x = scale_across,
          .scale_y = scale_down};

  area = upright.source_of(part, seen.width, seen.height);
  size = upright.turned(wanted);
  if (size == Size{area.width, area.height} && margin_across + margin_down == 0) return;
  if (upright.transpose) std::swap(margin_across, margin_down);
  resizing = {.across = {area.width, margin_across, area.width - margin_across},
              .down = {area.height, margin_down, area.height - margin_down},
              .output = size,
              .filter = framing.filter};
}

}  // namespace huffjpeg
