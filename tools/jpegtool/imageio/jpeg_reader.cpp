// Decodes a JPEG into a Picture.
#include <string>
#include <utility>

#include "tools/jpegtool/imageio/format_error.h"
#include "tools/jpegtool/imageio/metadata.h"
#include "tools/jpegtool/imageio/readers.h"

namespace huffjpeg::imageio {
namespace {

Rect whole_output(const Info& info, const DecodeOptions& options) {
  const auto scale = [&](int side) { return (side - 1) / options.scale_denominator + 1; };
  Rect whole{0, 0, scale(info.width), scale(info.height)};
  if (options.apply_orientation && swaps_sides(info.metadata.orientation())) {
    std::swap(whole.width, whole.height);
  }
  return whole;
}

void check_crop(const Rect& area, const Rect& whole) {
  if (area.width > whole.width - area.x || area.height > whole.height - area.y) {
    throw FormatError("the crop reaches outside the " + std::to_string(whole.width) + "x" +
                      std::to_string(whole.height) + " picture");
  }
}

}  // namespace

Picture read_jpeg(ByteSpan file, DecodeOptions options) {
  Info info = value_or_throw(probe(file));
  const PixelFormat format = options.format.value_or(
      info.color_space == ColorSpace::gray ? PixelFormat::gray : PixelFormat::rgb);
  check_size(info.width, info.height, 0, options.limits);
  const Rect whole = whole_output(info, options);
  const Rect area = options.region.value_or(whole);
  check_crop(area, whole);
  check_size(area.width, area.height, bytes_per_pixel(format), options.limits);

  Picture picture;
  const MutableImageView pixels = picture.allocate(area.width, area.height, format);
  options.limits.max_memory -= picture.storage.size();
  DecodeReport report = value_or_throw(decode_into(file, pixels, options));
  picture.warnings = std::move(report.warnings);
  picture.damaged = report.damaged;
  picture.sound_rows = report.sound_rows;
  const int turn = options.apply_orientation ? info.metadata.orientation() : 1;
  picture.edit = {.turn = turn,
                  .upright = turn != 1,
                  .cropped = area.width < whole.width || area.height < whole.height,
                  .scale = 1.0 / options.scale_denominator};
  picture.metadata = std::move(info.metadata);
  return picture;
}

}  // namespace huffjpeg::imageio
