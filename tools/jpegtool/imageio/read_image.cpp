// Sends a file to the reader of its format.
#include <algorithm>
#include <utility>

#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/imageio/image_file.h"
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
  const char* remedy = format_name(file).empty() ? "" : "; convert it to one of those first";
  throw FormatError(describe_mismatch(file, "PNG, JPEG, BMP, TGA, GIF or PNM") + remedy);
}

// Does to pixels what a decode with these options does to a JPEG.
void reframe(Picture& picture, const ReadOptions& wanted) {
  const DecodeOptions& as = wanted.decode;
  picture.stored = {picture.view.width, picture.view.height};
  if (as.format && as.format != with_bits(picture.view.format, 8)) {
    Picture converted = convert(picture.view, *as.format);
    picture.storage = std::move(converted.storage);
    picture.view = converted.view;
  }
  const ResizeOptions options{
      .orientation = as.apply_orientation ? picture.metadata.orientation() : 1,
      .crop = as.region,
      .fit = wanted.fit_share < 1 ? box_for_share(picture.stored, as.region, wanted.fit_share)
                                  : as.fit,
      .fill = as.fill};
  if (as.fill != Size{})
    check_size(as.fill.width, as.fill.height, 2 * bytes_per_pixel(picture.view.format), as.limits);
  if (options.orientation != 1 || options.crop || options.fill != Size{} ||
      fitted_size(picture.stored, options.fit) != picture.stored) {
    const auto [image, edit] = value_or_throw(resize(picture.view, options));
    std::ranges::copy(image.pixels, picture.allocate(image.width, image.height, image.format).data);
    picture.edit = edit;
    // The filter's ringing may have passed the largest sample.
    if (has_16_bits(image.format)) set_precision(picture, picture.precision);
  }
  picture.edit.limits = as.limits;
}

}  // namespace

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
