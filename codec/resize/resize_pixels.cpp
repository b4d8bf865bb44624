#include "codec/resize/resize_pixels.h"

#include <algorithm>

#include "codec/color/formats.h"
#include "codec/color/rows.h"
#include "codec/icc/srgb_converter.h"
#include "codec/resize/alpha.h"
#include "codec/resize/geometry.h"
#include "codec/resize/turn.h"
#include "codec/support/function_ref.h"

namespace huffjpeg {
namespace {

constexpr int kRowsAtOnce = 32;

// Takes rows that are finished but for their colors and their turn, and the number of the first.
using RowTaker = FunctionRef<void(MutableImageView rows, int top)>;

ImageView rows_of(const ImageView& image, const Rect& area, int top, int count) {
  const std::ptrdiff_t pixel = bytes_per_pixel(image.format);
  return {image.row(area.y + top) + area.x * pixel, area.width, count,
          image.stride != 0 ? image.stride : image.width * pixel, image.format};
}

void copy_rows(const ImageView& rows, const MutableImageView& copy) {
  for (int y = 0; y < rows.height; ++y)
    std::copy_n(rows.row(y), image_bytes(rows.width, 1, rows.format), copy.row(y));
}

MutableImageView copy_rows(const ImageView& rows, Buffer<std::uint8_t>& memory) {
  const MutableImageView copy = rows_in(memory, {rows.width, rows.height}, rows.format);
  copy_rows(rows, copy);
  return copy;
}

void copy_area(const ImageView& image, const Rect& area, RowTaker take) {
  Buffer<std::uint8_t> memory;
  for (int top = 0; top < area.height; top += kRowsAtOnce)
    take(copy_rows(rows_of(image, area, top, std::min(kRowsAtOnce, area.height - top)), memory),
         top);
}

void resize_area(const ImageView& image, const Geometry& geometry, bool ignore_alpha,
                 RowTaker take) {
  using resampling::Precision;
  constexpr int kBits = 16;
  const Rect& area = geometry.area;
  const int opaque = ignore_alpha ? 0 : opaque_alpha(rows_of(image, area, 0, area.height));
  resampling::Resizer resizer;
  resizer.start(*geometry.resizing, image.format, kBits,
                has_16_bits(image.format) ? Precision::usual : Precision::fine);
  resampling::PassAcross across;
  ThreadPool one_thread;
  Buffer<std::uint8_t> memory;
  while (resizer.rows_made() < geometry.size.height) {
    if (const int ready = std::min(resizer.rows_ready(), kRowsAtOnce); ready > 0) {
      const MutableImageView made = rows_in(memory, {geometry.size.width, ready}, image.format);
      resizer.make(made, one_thread);
      if (opaque != 0) divide_by_alpha(made, opaque);
      take(made, resizer.rows_made() - ready);
      continue;
    }
    const int top = resizer.rows_added();
    ImageView rows = rows_of(image, area, top, std::min(kRowsAtOnce, area.height - top));
    if (opaque != 0) {
      const MutableImageView weighed = copy_rows(rows, memory);
      multiply_by_alpha(weighed, opaque);
      rows = weighed;
    }
    const MutableImageView room = resizer.room(rows.height, one_thread);
    const resampling::Weights* const weights = resizer.first_pass();
    weights != nullptr ? across.resize(rows, *weights, kBits, room) : copy_rows(rows, room);
    resizer.add(rows.height);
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
  ThreadPool one_thread;
  const auto finish = [&](MutableImageView rows, int top) {
    for (int y = 0; converts && y < rows.height; ++y)
      converter.convert_row(rows.row(y), rows.width);
    rows.format = format;
    place_turned(rows, top, geometry.orientation, result.image.view(), one_thread);
  };
  geometry.resizing ? resize_area(image, geometry, options.ignore_alpha, finish)
                    : copy_area(image, geometry.area, finish);
  return result;
}

}  // namespace huffjpeg
