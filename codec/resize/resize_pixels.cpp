#include "codec/resize/resize_pixels.h"

#include <algorithm>

#include "codec/color/formats.h"
#include "codec/icc/srgb_converter.h"
#include "codec/resize/alpha.h"
#include "codec/resize/geometry.h"
#include "codec/resize/turn.h"
#include "codec/support/function_ref.h"

namespace huffjpeg {
namespace {

constexpr int kRowsAtOnce = resampling::Resizer::kBatchRows;

// Takes rows that are finished but for their colors and their turn, and the number of the first.
using RowTaker = FunctionRef<void(MutableImageView rows, int top)>;

ImageView rows_of(const ImageView& image, const Rect& area, int top, int count) {
  const std::ptrdiff_t pixel = bytes_per_pixel(image.format);
  return {count > 0 ? image.row(area.y + top) + area.x * pixel : nullptr, area.width, count,
          image.stride != 0 ? image.stride : image.width * pixel, image.format};
}

// The copy can be changed, and has the slack after each row that place_turned() needs.
MutableImageView copy_rows(const ImageView& rows, Buffer<std::uint8_t>& memory) {
  const std::ptrdiff_t row_bytes = std::ptrdiff_t{rows.width} * bytes_per_pixel(rows.format);
  const std::ptrdiff_t stride = stride_for_columns(row_bytes);
  memory.grow(std::int64_t{stride} * rows.height);
  for (int y = 0; y < rows.height; ++y) std::copy_n(rows.row(y), row_bytes, &memory[y * stride]);
  return {memory.data(), rows.width, rows.height, stride, rows.format};
}

void copy_area(const ImageView& image, const Rect& area, RowTaker take) {
  Buffer<std::uint8_t> memory;
  for (int top = 0; top < area.height; top += kRowsAtOnce)
    take(copy_rows(rows_of(image, area, top, std::min(kRowsAtOnce, area.height - top)), memory),
         top);
}

void resize_area(const ImageView& image, const Geometry& geometry, bool ignore_alpha,
                 RowTaker take) {
  const Rect& area = geometry.area;
  const int opaque = ignore_alpha ? 0 : opaque_alpha(rows_of(image, area, 0, area.height));
  resampling::Resizer resizer;
  resizer.start(*geometry.resizing, image.format, /*precision=*/16);
  Buffer<std::uint8_t> memory;
  for (int top = 0; resizer.rows_taken() < geometry.size.height;) {
    ImageView rows = rows_of(image, area, top, resizer.rows_wanted());
    if (opaque != 0) {
      rows.height = std::min(rows.height, kRowsAtOnce);
      const MutableImageView weighed = copy_rows(rows, memory);
      multiply_by_alpha(weighed, opaque);
      rows = weighed;
    }
    top += rows.height;
    resizer.add(rows);
    if (!resizer.has_rows()) continue;
    const int first = resizer.rows_taken();
    const MutableImageView made = resizer.take(kRowsAtOnce);
    if (opaque != 0) divide_by_alpha(made, opaque);
    take(made, first);
  }
}

}  // namespace

Resized resize_pixels(const ImageView& image, const ResizeOptions& options) {
  const Geometry geometry({image.width, image.height}, options.orientation, options.framing());
  Diagnostics diagnostics;
  SrgbConverter converter;
  PixelFormat format = image.format == PixelFormat::cmyk ? PixelFormat::rgb : image.format;
  const bool converts =
      !has_16_bits(format) && converter.prepare({options.profile}, components_of(image.format),
                                                format, Limits{}.max_memory, diagnostics);
  if (!converts) format = image.format;

  const auto [width, height] = geometry.output();
  Resized result{{width, height, format}, geometry.edit, diagnostics.list()};
  result.edit.format = format;
  result.edit.from_pixels = true;
  result.edit.converted_to_srgb = converts;
  result.image.pixels.resize(addressable(image_bytes(width, height, format)));
  const auto finish = [&](MutableImageView rows, int top) {
    for (int y = 0; converts && y < rows.height; ++y)
      converter.convert_row(rows.row(y), rows.width);
    rows.format = format;
    place_turned(rows, top, geometry.orientation, result.image.view());
  };
  geometry.resizing ? resize_area(image, geometry, options.ignore_alpha, finish)
                    : copy_area(image, geometry.area, finish);
  return result;
}

}  // namespace huffjpeg
