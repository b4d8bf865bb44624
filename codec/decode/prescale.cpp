#include "codec/decode/prescale.h"

#include <algorithm>
#include <numeric>

#include "codec/decode/strip_renderer.h"

namespace huffjpeg {
namespace {

// One side of what is to be resized, in the picture at full size.
struct Extent {
  Extent(int area_start, const resampling::Side& side, int denominator, int whole, int its_outputs)
      : start(area_start * denominator),
        end(std::min((area_start + side.samples) * denominator, whole)),
        margin((end - start) * side.from / side.samples),
        outputs(its_outputs) {}

  // A scaled sample is the mean of `cell` pixels. A cell across an end would bring in what a crop
  // cut off, or what the last blocks hide, so it is left out.
  bool suits(int scale, int cell) const {
    // Means dull and alias the finest detail, so this much shrinking must be left to the filter.
    constexpr double kLeastRatio = 2.5;
    constexpr int kLeastCells = 160;  // among so many, the one that is left out is not missed
    const double length = end - start - 2 * margin;
    if (start % cell == 0 && end % cell == 0) return length >= kLeastRatio * scale * outputs;
    return length >= std::max<double>(kLeastRatio * outputs, kLeastCells) * cell;
  }

  // Of the samples from pixel `first` up to pixel `last`.
  resampling::Side side(int scale, int first, int last, int& area_start, int& area_length) const {
    area_start = first / scale;
    area_length = divide_up(last - first, scale);
    return {area_length, (start + margin - first) / scale, (end - margin - first) / scale};
  }

  int start;
  int end;
  double margin;
  int outputs;
};

// The pixels that one sample of each component covers, taken together.
Size cell_at(const Frame& frame, int scale) {
  Size cell{1, 1};
  for (const Component& component : frame.components) {
    const PlaneShape plane = plane_at_scale(frame, component, 8 / scale);
    cell = {std::lcm(cell.width, scale * plane.ratio_across),
            std::lcm(cell.height, scale * plane.ratio_down)};
  }
  return cell;
}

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

  Rect& area = geometry.area;
  resampling::Task& resizing = *geometry.resizing;
  const Extent across(area.x, resizing.across, asked, frame.width, geometry.size.width);
  const Extent down(area.y, resizing.down, asked, frame.height, geometry.size.height);
  Size cell{1, 1};
  for (int scale = 8; scale >= std::max(asked, 2) && !geometry.is_inset; scale /= 2) {
    const Size own = cell_at(frame, scale);
    geometry.is_inset = across.suits(scale, own.width) && down.suits(scale, own.height);
    if (!geometry.is_inset) continue;
    geometry.denominator = scale;
    cell = own;
  }
  const auto side_of = [&](const Extent& extent, int unit, int& start, int& length) {
    return extent.side(geometry.denominator, round_up(extent.start, unit), extent.end / unit * unit,
                       start, length);
  };
  resizing.across = side_of(across, cell.width, area.x, area.width);
  resizing.down = side_of(down, cell.height, area.y, area.height);
  return geometry;
}

}  // namespace huffjpeg
