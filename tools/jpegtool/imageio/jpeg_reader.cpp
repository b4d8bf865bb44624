// Decodes a JPEG into a Picture.
#include <string>
#include <utility>

#include "tools/jpegtool/imageio/color_management.h"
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

void check_crop(const Rect& region, const Rect& whole) {
  if (region.width > whole.width - region.x || region.height > whole.height - region.y) {
    throw FormatError("the crop reaches outside the " + std::to_string(whole.width) + "x" +
                      std::to_string(whole.height) + " picture");
  }
}

// Replaces CMYK pixels with sRGB or gray ones. False if the profile is of no use.
bool convert_inks(Picture& picture, ByteSpan profile, PixelFormat format) {
  Picture rgb;
  const ImageView& inks = picture.view;
  if (!cmyk_to_srgb(inks, profile, rgb.allocate(inks.width, inks.height, PixelFormat::rgb)))
    return false;
  picture = std::move(rgb);
  if (format == PixelFormat::gray) picture = convert(picture.view, format);
  return true;
}

}  // namespace

Picture read_jpeg(ByteSpan file, const ReadOptions& wanted) {
  DecodeOptions options = wanted.decode;
  Info info = value_or_throw(probe(file));
  PixelFormat format = options.format.value_or(
      info.color_space == ColorSpace::gray ? PixelFormat::gray : PixelFormat::rgb);
  check_size(info.width, info.height, 0, options.limits);
  const Rect whole = whole_output(info, options);
  const Rect region = options.region.value_or(whole);
  check_crop(region, whole);
  if (wanted.fit_share < 1)
    options.fit = box_for_share({region.width, region.height}, wanted.fit_share);
  const Size size = fitted_size({region.width, region.height}, options.fit);
  const bool has_inks = info.components.size() == 4 && format != PixelFormat::cmyk &&
                        profile_fits(info.metadata.icc, PixelFormat::cmyk);
  if (wanted.keep_depth && info.precision != 8 && !has_inks) format = with_bits(format, 16);
  check_size(size.width, size.height, has_inks ? 4 + 3 : bytes_per_pixel(format), options.limits);

  Picture picture;
  const auto decode_as = [&](PixelFormat as) {
    const MutableImageView pixels = picture.allocate(size.width, size.height, as);
    DecodeOptions rest = options;
    rest.limits.max_memory -= picture.storage.size();
    return value_or_throw(decode_into(file, pixels, rest));
  };
  DecodeReport report = decode_as(has_inks ? PixelFormat::cmyk : format);
  const bool converted = has_inks && convert_inks(picture, info.metadata.icc, format);
  if (has_inks && !converted) report = decode_as(format);
  if (converted) picture.notes.emplace_back("CMYK was converted to sRGB through its profile");
  picture.warnings = std::move(report.warnings);
  if (has_16_bits(format)) {
    picture.precision = info.precision;
  } else if (info.precision > 8) {
    picture.notes.push_back(std::to_string(info.precision) + "-bit samples were reduced to 8 bits");
  }
  if (info.color_space == ColorSpace::two_channels)
    picture.notes.emplace_back("its two components became red and green");
  picture.damaged = report.damaged;
  picture.sound_rows = report.sound_rows;
  const int turn = options.apply_orientation ? info.metadata.orientation() : 1;
  picture.edit = {
      .turn = turn,
      .upright = turn != 1,
      .cropped = region.width < whole.width || region.height < whole.height,
      .scale = scale_between({region.width, region.height}, size) / options.scale_denominator,
      .converted_to_srgb = converted};
  picture.edit.limits = options.limits;
  picture.edit.limits.max_memory -= std::min(picture.storage.size(), options.limits.max_memory);
  picture.stored = {info.width, info.height};
  picture.metadata = std::move(info.metadata);
  return picture;
}

}  // namespace huffjpeg::imageio
