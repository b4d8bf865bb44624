#include "codec/decode/geometry.h"

#include <algorithm>
#include <utility>

#include "codec/support/arguments.h"

namespace huffjpeg {
namespace {

// A scaled transform only averages squares of pixels, which dulls and aliases the finest detail
// that it keeps. So it must leave at least this much of the shrinking to the Lanczos filter.
constexpr double kLeastRatio = 2.5;

// `part` is in the picture at full size.
int coarsest_scale(const Frame& frame, const Rect& part, const Size& size, int finest) {
  for (int scale = 8; scale > finest; scale /= 2) {
    const auto suits = [&](int start, int length, int whole, int output) {
      // A square across the edge of a crop would bring in some of what was cut off.
      return start % scale == 0 && (length % scale == 0 || start + length == whole) &&
             length >= kLeastRatio * scale * output;
    };
    if (suits(part.x, part.width, frame.width, size.width) &&
        suits(part.y, part.height, frame.height, size.height)) {
      return scale;
    }
  }
  return finest;
}

}  // namespace

Geometry::Geometry(const Frame& frame, const DecodeOptions& options, int exif_orientation)
    : denominator(options.scale_denominator),
      orientation(Orientation::from_exif(options.apply_orientation ? exif_orientation : 1)) {
  int width = divide_up(frame.width, denominator);
  int height = divide_up(frame.height, denominator);
  if (orientation.transpose) std::swap(width, height);
  const Rect region = options.region.value_or(Rect{0, 0, width, height});
  require_inside(region, width, height, "the region");
  area = orientation.source_of(region, width, height);
  size = fitted_size({region.width, region.height}, options.fit);
  if (orientation.transpose) std::swap(size.width, size.height);
  if (size == Size{area.width, area.height}) return;

  Rect part{area.x * denominator, area.y * denominator};
  part.width = std::min(area.width * denominator, frame.width - part.x);
  part.height = std::min(area.height * denominator, frame.height - part.y);
  denominator = coarsest_scale(frame, part, size, denominator);
  area = {part.x / denominator, part.y / denominator, divide_up(part.width, denominator),
          divide_up(part.height, denominator)};
  const auto length = [&](int full, int output) {
    return std::max<double>(static_cast<double>(full) / denominator, output);
  };
  shrunk = {length(part.width, size.width), length(part.height, size.height)};
}

}  // namespace huffjpeg
