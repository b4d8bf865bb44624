#include "codec/decode/prescale.h"

#include <algorithm>

namespace huffjpeg {
namespace {

// One side of what is to be resized, in the picture at full size.
struct Extent {
  Extent(int area_start, const resampling::Side& side, int denominator, int whole)
      : start(area_start * denominator),
        end(std::min((area_start + side.samples) * denominator, whole)),
        margin((end - start) * side.from / side.samples) {}

  // A scaled sample is a mean of pixels. Means dull and alias the finest detail, so some of the
  // shrinking must be left to the filter.
  bool allows(int denominator, int outputs, int sampling) const {
    // Luma keeps 2.5 samples for each output, and subsampled chroma at least 1.25.
    const double least_ratio = 2.5 * std::max(sampling, 2) / 2;
    // A sample that an edge cuts is slow to make, so a small picture with such samples is scaled
    // less.
    constexpr double kLeastWithCuts = 160;
    const bool has_cuts = start % denominator != 0 || end % denominator != 0;
    return end - start - 2 * margin >=
           std::max(least_ratio * outputs, has_cuts ? kLeastWithCuts : 0) * denominator;
  }

  // Of all the scaled samples that have some of it.
  resampling::Side side(int denominator) const {
    const int first = start / denominator;
    const int samples = divide_up(end, denominator) - first;
    const auto scaled = [&](double at) { return at / denominator - first; };
    return {samples, scaled(start + margin), scaled(end - margin), scaled(start),
            samples - scaled(end)};
  }

  int start;
  int end;
  double margin;
};

}  // namespace

Geometry prescaled_geometry(const Frame& frame, const DecodeOptions& options,
                            int exif_orientation) {
  const int asked = options.scale_denominator;
  Geometry geometry({divide_up(frame.width, asked), divide_up(frame.height, asked)},
                    options.apply_orientation == true ? exif_orientation : 1, options.framing(),
                    "the region");
  geometry.denominator = asked;
  geometry.edit.source = {frame.width, frame.height};
  geometry.edit.reframed = geometry.edit.reframed || asked != 1;
  geometry.edit.scale_x /= asked;
  geometry.edit.scale_y /= asked;
  if (!geometry.resizing) return geometry;

  resampling::Task& resizing = *geometry.resizing;
  const Extent across(geometry.area.x, resizing.across, asked, frame.width);
  const Extent down(geometry.area.y, resizing.down, asked, frame.height);
  int& denominator = geometry.denominator;
  while (denominator < 8 &&
         across.allows(2 * denominator, geometry.size.width, frame.max_horizontal) &&
         down.allows(2 * denominator, geometry.size.height, frame.max_vertical))
    denominator *= 2;
  if (denominator == 1) return geometry;

  resizing.across = across.side(denominator);
  resizing.down = down.side(denominator);
  geometry.area = {across.start / denominator, down.start / denominator, resizing.across.samples,
                   resizing.down.samples};
  geometry.unscaled_area = {across.start, down.start, across.end - across.start,
                            down.end - down.start};
  return geometry;
}

}  // namespace huffjpeg
