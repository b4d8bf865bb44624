// Sends a file to the reader of its format.
#include <utility>

#include "tools/jpegtool/imageio/file_io.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/metadata.h"
#include "tools/jpegtool/imageio/readers.h"

namespace huffjpeg::imageio {
namespace {

Raster read_raster(Buffer file, std::optional<FileFormat> format, const Limits& limits) {
  if (format == FileFormat::png) return read_png(std::move(file), limits);
  if (format == FileFormat::pnm) return read_pnm(std::move(file), limits);
  if (format == FileFormat::gif) return read_gif(std::move(file), limits);
  if (format == FileFormat::bmp) return read_bmp(file, limits);
  if (format == FileFormat::tga) return read_tga(file, limits);
  const char* remedy = format_name(file).empty() ? "" : "; convert it to one of those first";
  throw FormatError(describe_mismatch(file, "PNG, JPEG, BMP, TGA, GIF or PNM") + remedy);
}

}  // namespace

Picture parse_image(Buffer file, const ReadOptions& options) {
  const std::optional<FileFormat> format = recognize(file);
  if (format == FileFormat::jpeg) {
    Picture picture = read_jpeg(file, options);
    picture.jpeg = std::move(file);
    return picture;
  }
  if (format == FileFormat::pnm && options.keep_depth) {
    if (std::optional<Picture> deep = read_deep_pnm(file, options.decode.limits))
      return *std::move(deep);
  }
  Picture picture =
      flatten(read_raster(std::move(file), format, options.decode.limits), options.background);
  // The box is for the upright picture, but a small one is quicker to turn.
  const bool turns = options.decode.apply_orientation;
  Size box = options.decode.fit;
  if (turns && swaps_sides(picture.metadata.orientation())) std::swap(box.width, box.height);
  picture.stored = {picture.view.width, picture.view.height};
  picture.edit.limits = options.decode.limits;
  make_fit(picture, options.fit_share < 1 ? box_for_share(picture.stored, options.fit_share) : box);
  if (turns) turn_upright(picture);
  return picture;
}

Picture read_image(const std::string& path, const ReadOptions& options) {
  return blame_file(path, [&] {
    return parse_image(read_file(path, options.decode.limits.max_memory), options);
  });
}

}  // namespace huffjpeg::imageio
