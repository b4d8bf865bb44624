// Sends a file to the reader of its format.
#include <algorithm>
#include <cmath>
#include <utility>

#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/metadata.h"
#include "tools/jpegtool/imageio/readers.h"

namespace huffjpeg::imageio {
namespace {

Raster read_raster(Buffer file, std::optional<FileFormat> format, const ReadOptions& options) {
  const Limits& limits = options.decode.limits;
  if (format == FileFormat::png) return read_png(std::move(file), limits, options.keep_depth);
  if (format == FileFormat::pnm) return read_pnm(std::move(file), limits, options.keep_depth);
  if (format == FileFormat::gif) return read_gif(std::move(file), limits);
  if (format == FileFormat::bmp) return read_bmp(file, limits);
  if (format == FileFormat::tga) return read_tga(file, limits);
  if (format == FileFormat::heic || format == FileFormat::avif) return read_heif(file, options);
  if (format == FileFormat::tiff) return read_tiff(file, options);
  if (format == FileFormat::webp) return read_webp(file, options);
  const char* remedy = format_name(file).empty() ? "" : "; convert it to one of those first";
  throw FormatError(describe_mismatch(file, kReadableFormats) + remedy);
}

void change_channels(Picture& picture, PixelFormat format) {
  if (format == with_bits(picture.view.format, 8)) return;
  Picture converted = convert(picture.view, format);
  picture.storage = std::move(converted.storage);
  picture.view = converted.view;
}

// Does to pixels what a decode with these options does to a JPEG.
void reframe(Picture& picture, const ReadOptions& wanted) {
  const Size size{picture.view.width, picture.view.height};
  const bool is_gray = with_bits(picture.view.format, 8) == PixelFormat::gray;
  const DecodeOptions as = wanted.decode_for(size, picture.metadata.icc, is_gray ? 1 : 3);
  ResizeOptions options{.orientation =
                            as.apply_orientation == true ? picture.metadata.orientation() : 1};
  options.set_framing(as.framing());
  if (as.srgb) options.profile = picture.metadata.icc;
  if (options.profile.empty()) change_channels(picture, *as.format);  // fewer to resize

  if (as.fill != Size{})
    check_size(as.fill.width, as.fill.height, 2 * bytes_per_pixel(picture.view.format), as.limits);
  picture.edit = {size, size.width, size.height};
  if (options.orientation != 1 || options.crop || options.fit != Size{} || options.fill != Size{} ||
      !options.profile.empty()) {
    const auto [image, edit, warnings] = value_or_throw(resize(picture.view, options));
    std::ranges::copy(image.pixels, picture.allocate(image.width, image.height, image.format).data);
    picture.edit = edit;
    picture.warnings.insert(picture.warnings.end(), warnings.begin(), warnings.end());
    // The filter's ringing may have passed the largest sample.
    if (has_16_bits(image.format)) set_precision(picture, picture.precision);
  }
  change_channels(picture, *as.format);
  picture.edit.format = picture.view.format;
}

}  // namespace

DecodeOptions ReadOptions::decode_for(const Size& size, const std::vector<std::uint8_t>& icc,
                                      int components) const {
  DecodeOptions options = decode;
  const PixelFormat format =
      decode.format.value_or(components == 1 ? PixelFormat::gray : PixelFormat::rgb);
  options.format = format;
  // A JPEG also carries a color space that only the Exif names.
  const bool travels = destination == FileFormat::jpeg
                           ? bytes_per_pixel(format) == components
                           : destination && holds_profile(*destination, format) &&
                                 profile_fits(icc, format) && bytes_per_pixel(format) == components;
  options.srgb = decode.srgb && !travels;
  if (fit_share < 1) {
    const int whole = (std::max(size.width, size.height) - 1) / decode.scale_denominator + 1;
    const int longer =
        decode.region ? std::max(decode.region->width, decode.region->height) : whole;
    const int side = std::max(1, static_cast<int>(std::lround(longer * fit_share)));
    options.fit = {side, side};
  }
  return options;
}

Metadata metadata_in(ByteSpan file) try {
  if (recognize(file) == FileFormat::png) return read_png_metadata(file);
  return value_or_throw(probe(file, {.apply_orientation = false, .srgb = false})).metadata;
} catch (const FormatError&) {
  return {};
}

std::optional<Size> shown_size(ByteSpan file) {
  const Result<Info> info = probe(file, {.srgb = false});
  return info ? std::optional(Size{info->width, info->height}) : std::nullopt;
}

Picture parse_image(Buffer file, const ReadOptions& options) {
  const std::optional<FileFormat> format = recognize(file);
  if (format == FileFormat::jpeg) {
    Picture picture = read_jpeg(file, options);
    picture.jpeg = std::move(file);
    return picture;
  }
  Picture picture = flatten(read_raster(std::move(file), format, options), options.background);
  reframe(picture, options);
  return picture;
}

Picture read_image(const std::string& path, const ReadOptions& options) {
  return blame_file(path, [&] {
    return parse_image(files::read_file(path, options.decode.limits.max_memory), options);
  });
}

}  // namespace huffjpeg::imageio
