#include "codec/encode/strip_samples.h"

#include <algorithm>

#include "codec/color/to_samples.h"
#include "codec/perceptual/averaging.h"
#include "dct/forward_dct.h"

namespace huffjpeg {
namespace {

std::size_t row_distance(const ImageView& pixels) {
  return pixels.height > 1 ? pixels.row(1) - pixels.row(0) : 0;
}

}  // namespace

void StripSamples::prepare(const Frame& frame) {
  frame_ = &frame;
  std::ptrdiff_t size = 0;
  for (int c = 0; c < frame.component_count(); ++c) {
    offsets_[c] = size;
    strides_[c] = 8 * frame.components[c].pitch + kVectorSlack;
    size += strides_[c] * 8 * frame.components[c].vertical;
  }
  samples_.fill_with_zeros(size);
}

// A plane's row is converted as a row of gray pixels is.
void StripSamples::load_planes(std::span<const ImageView> planes, int strip) {
  for (int c = 0; c < frame_->component_count(); ++c) {
    const Component& component = frame_->components[c];
    const int rows = 8 * component.vertical;
    for (int y = 0; y < rows; ++y) {
      to_samples({.pixels = {planes[c].row(std::min(strip * rows + y, planes[c].height - 1))},
                  .format = PixelFormat::gray,
                  .width = planes[c].width,
                  .padded_width = 8 * frame_->mcus_across * component.horizontal,
                  .luma = {row(c, y)}});
    }
  }
}

void StripSamples::load(const Source& source, int strip) {
  if (source.is_planar())
    return load_planes(source.planes, strip - source.first_row / frame_->mcu_height());
  const ImageView& pixels = source.pixels;
  const int top = strip * frame_->mcu_height() - source.first_row;
  const int down = frame_->max_vertical;
  SampleRows rows{.format = pixels.format,
                  .width = frame_->width,
                  .padded_width = frame_->mcus_across * frame_->mcu_width(),
                  .sampling = {frame_->max_horizontal, down},
                  .whole_levels = true,
                  .next_rows = down * row_distance(pixels)};
  for (int y = 0; y < 8; ++y) {
    const int first = std::min(top + y * down, (pixels.height - 1) / down * down);
    for (int i = 0; i < down; ++i) {
      rows.pixels[i] = pixels.row(std::min(first + i, pixels.height - 1));
      rows.luma[i] = row(0, y * down + i);
    }
    if (frame_->component_count() > 1) {
      rows.cb = row(1, y);
      rows.cr = row(2, y);
    }
    to_samples(rows);
  }
  const int last = pixels.height - 1 - top;
  for (int y = last + 1; y < 8 * down; ++y) std::copy_n(row(0, last), rows.padded_width, row(0, y));
}

void StripSamples::load_finely(const Source& source, int strip) {
  if (source.is_planar()) return load(source, strip);
  const ImageView& pixels = source.pixels;
  const int top = strip * frame_->mcu_height() - source.first_row;
  const int down = frame_->max_vertical;
  const int width = frame_->mcus_across * frame_->mcu_width();
  const std::size_t full_size = is_subsampled() ? full_index(3, 0) : 0;
  if (full_chroma_.size() < full_size) full_chroma_.fill_with_zeros(full_size);
  const auto full = [&](int c, int y) {
    if (c >= frame_->component_count()) return static_cast<std::int16_t*>(nullptr);
    return is_subsampled() ? &full_chroma_[full_index(c, y)] : row(c, y);
  };
  for (int y = 0; y < 8 * down; ++y) {
    to_samples({.pixels = {pixels.row(std::min(top + y, pixels.height - 1))},
                .format = pixels.format,
                .width = frame_->width,
                .padded_width = width,
                .luma = {row(0, y)},
                .cb = full(1, y),
                .cr = full(2, y),
                .next_rows = 2 * row_distance(pixels)});
    if (!is_subsampled() || (y + 1) % down != 0) continue;
    const auto both = [&](int c) {
      return perceptual::RowsToAverage::Rows{full_row(c, y + 1 - down), full_row(c, y)};
    };
    perceptual::average_by_brightness(
        {both(0), {both(1), both(2)}, {row(1, y / down), row(2, y / down)}, width / 2});
  }
}

const std::int16_t* StripSamples::full_row(int component, int y) const {
  return component > 0 && is_subsampled() ? &full_chroma_[full_index(component, y)]
                                          : row(component, y);
}

void StripSamples::transform(dct::Block* strip) const {
  for (int c = 0; c < frame_->component_count(); ++c) {
    for (int y = 0; y < frame_->components[c].vertical; ++y) {
      dct::forward_dct(row(c, 8 * y), stride(c), frame_->components[c].row(strip, y));
    }
  }
}

}  // namespace huffjpeg
