#include "codec/encode/strip_samples.h"

#include <algorithm>

#include "codec/perceptual/halving.h"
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

void StripSamples::prepare_finely(const Frame& frame) {
  prepare(frame);
  const std::size_t full_size = is_subsampled() ? full_index(3, 0) : 0;
  if (full_chroma_.size() < full_size) full_chroma_ = Buffer<std::int16_t>::zeroed(full_size);
}

// A plane's row is converted as a row of gray pixels is.
void StripSamples::load_planes(std::span<const ImageView> planes, int strip) {
  for (int c = 0; c < frame_->component_count(); ++c) {
    const Component& component = frame_->components[c];
    const int rows = 8 * component.vertical;
    for (int y = 0; y < rows; ++y) {
      converter()({.pixels = {planes[c].row(std::min(strip * rows + y, planes[c].height - 1))},
                   .format = planes[c].format,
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
                  .padded_width = padded_width(),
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
    converter()(rows);
  }
  const int last = pixels.height - 1 - top;
  for (int y = last + 1; y < 8 * down; ++y) std::copy_n(row(0, last), rows.padded_width, row(0, y));
}

// The luma of a row outside the strip goes into the nearest row, which must not have its own yet.
void StripSamples::convert_row(const ImageView& pixels, int top, int y) {
  const auto chroma = [&](int c) -> std::int16_t* {
    if (c >= frame_->component_count()) return nullptr;
    return is_subsampled() ? &full_chroma_[full_index(c, y)] : row(c, y);
  };
  to_samples({.pixels = {pixels.row(std::clamp(top + y, 0, pixels.height - 1))},
              .format = pixels.format,
              .width = frame_->width,
              .padded_width = padded_width(),
              .luma = {row(0, std::clamp(y, 0, frame_->mcu_height() - 1))},
              .cb = chroma(1),
              .cr = chroma(2),
              .next_rows = 2 * row_distance(pixels)});
}

void StripSamples::halve_row(int component, int y) {
  const int width = padded_width();
  const auto prepared = [&](int full_y) {
    std::int16_t* edge = &full_chroma_[full_index(component, full_y)];
    std::int16_t* samples = &full_chroma_[full_index(component, unblended_y(full_y))];
    if (samples != edge) perceptual::unblend(edge, samples, width);
    samples[-1] = samples[0];
    samples[width] = samples[width - 1];
    return samples;
  };
  const int down = frame_->max_vertical;
  perceptual::halve(
      {prepared(down * y), prepared(down * y + down - 1), row(component, y), width / 2});
}

void StripSamples::load_finely(const Source& source, int strip) {
  if (source.is_planar()) return load(source, strip);
  const int height = frame_->mcu_height();
  const int top = strip * height - source.first_row;
  const int down = frame_->max_vertical;
  for (int y = 0; y < height; ++y) {
    if (unblended_y(y) != y) convert_row(source.pixels, top, unblended_y(y));
    convert_row(source.pixels, top, y);
    if (!is_subsampled() || (y + 1) % down != 0) continue;
    for (const int c : {1, 2}) halve_row(c, y / down);
  }
}

const std::int16_t* StripSamples::unblended_row(int component, int y) const {
  return full_row(component, unblended_y(y));
}

const std::int16_t* StripSamples::full_row(int component, int y) const {
  return component > 0 && is_subsampled() ? &full_chroma_[full_index(component, y)]
                                          : row(component, y);
}

void StripSamples::transform(std::span<const dct::Divisors> divisors, dct::Block* strip) const {
  for (int c = 0; c < frame_->component_count(); ++c) {
    for (int y = 0; y < frame_->components[c].vertical; ++y) {
      const std::span blocks = frame_->components[c].row(strip, y);
      if (frame_->precision == 8) {
        dct::forward_dct(row(c, 8 * y), stride(c), blocks);
        dct::quantize(blocks, divisors[c]);
      } else {
        dct::deep_forward_dct(row(c, 8 * y), stride(c), frame_->components[c].quant, blocks);
      }
    }
  }
}

}  // namespace huffjpeg
