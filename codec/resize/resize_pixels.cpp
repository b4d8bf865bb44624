#include "codec/resize/resize_pixels.h"

#include <algorithm>

#include "codec/color/formats.h"
#include "codec/resize/geometry.h"
#include "codec/resize/turn.h"

namespace huffjpeg {
namespace {

ImageView rows_of(const ImageView& image, const Rect& area, int top, int count) {
  const std::ptrdiff_t pixel = bytes_per_pixel(image.format);
  return {count > 0 ? image.row(area.y + top) + area.x * pixel : nullptr, area.width, count,
          image.stride != 0 ? image.stride : image.width * pixel, image.format};
}

// place_turned() needs slack after each row, which the caller's may lack.
void copy_area(const ImageView& image, const Geometry& geometry, const MutableImageView& out) {
  constexpr int kRows = resampling::Resizer::kBatchRows;
  const Rect& area = geometry.area;
  const std::ptrdiff_t row_bytes = std::ptrdiff_t{area.width} * bytes_per_pixel(image.format);
  const std::ptrdiff_t stride = stride_for_columns(row_bytes);
  Buffer<std::uint8_t> batch(std::int64_t{stride} * std::min(kRows, area.height));
  for (int top = 0; top < area.height; top += kRows) {
    const ImageView rows = rows_of(image, area, top, std::min(kRows, area.height - top));
    for (int y = 0; y < rows.height; ++y) std::copy_n(rows.row(y), row_bytes, &batch[y * stride]);
    place_turned({batch.data(), area.width, rows.height, stride, image.format}, top,
                 geometry.orientation, out);
  }
}

void resize_area(const ImageView& image, const Geometry& geometry, const MutableImageView& out) {
  resampling::Resizer resizer;
  resizer.start(*geometry.resizing, image.format, /*precision=*/16);
  for (int top = 0; resizer.rows_taken() < geometry.size.height;) {
    const ImageView rows = rows_of(image, geometry.area, top, resizer.rows_wanted());
    top += rows.height;
    resizer.add(rows);
    const int first = resizer.rows_taken();
    place_turned(resizer.take(resampling::Resizer::kBatchRows), first, geometry.orientation, out);
  }
}

}  // namespace

Resized resize_pixels(const ImageView& image, const ResizeOptions& options) {
  const Geometry geometry({image.width, image.height}, options.orientation, options.framing());
  const auto [width, height] = geometry.output();
  Resized result{{width, height, image.format}, geometry.edit};
  result.edit.format = image.format;
  result.image.pixels.resize(addressable(image_bytes(width, height, image.format)));
  (geometry.resizing ? resize_area : copy_area)(image, geometry, result.image.view());
  return result;
}

}  // namespace huffjpeg
