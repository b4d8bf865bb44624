// One strip of an image as planes of samples, ready for the forward DCT.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "codec/color/to_samples.h"
#include "codec/encode/source.h"
#include "codec/frame/frame.h"
#include "dct/quantize.h"

namespace huffjpeg {

class StripSamples {
 public:
  // The frame must outlive its use.
  void prepare(const Frame& frame);
  // The same, with the memory that load_finely() needs too.
  void prepare_finely(const Frame& frame);

  // Converts a strip, as libjpeg-turbo does. Past the right and bottom edges, the last pixel and
  // the last row of samples repeat.
  void load(const Source& source, int strip);

  // The same with fractions. Chroma is subsampled by perceptual/halving.h, which also reads the
  // rows above and below. Unless the source is planes, each pixel's own chroma is kept.
  void load_finely(const Source& source, int strip);
  const std::int16_t* full_row(int component, int y) const;
  // What went into the subsampling in that row's place: the row itself, but at the edges of 4:2:0.
  const std::int16_t* unblended_row(int component, int y) const;

  // Writes the strip's blocks, rounded to the nearest levels. Those of 12 bits need no divisors.
  void transform(std::span<const dct::Divisors> divisors, dct::Block* strip) const;

  // A component has 8 * vertical rows of 8 * pitch samples, and kVectorSlack to spare after each.
  std::int16_t* row(int component, int y) { return &samples_[index(component, y)]; }
  const std::int16_t* row(int component, int y) const { return &samples_[index(component, y)]; }
  std::ptrdiff_t stride(int component) const { return strides_[component]; }
  int padded_width() const { return frame_->mcus_across * frame_->mcu_width(); }

 private:
  std::size_t index(int component, int y) const {
    assert(y >= 0 && y < 8 * frame_->components[component].vertical);
    return offsets_[component] + y * strides_[component];
  }

  auto converter() const { return frame_->precision == 8 ? to_samples : deep_to_samples; }
  bool is_subsampled() const { return frame_->max_horizontal > 1; }
  // For `y` from -1, the row above the strip, to the one below. Each row has slack on both sides.
  std::size_t full_index(int component, int y) const {
    return kVectorSlack + ((component - 1) * (frame_->mcu_height() + 2) + y + 1) * strides_[0];
  }
  // The first and last rows of 4:2:0 are unblended into the rows outside them.
  int unblended_y(int y) const {
    if (frame_->max_vertical == 1) return y;
    return y - int{y == 0} + int{y == frame_->mcu_height() - 1};
  }
  void convert_row(const ImageView& pixels, int top, int y);
  void halve_row(int component, int y);
  void load_planes(std::span<const ImageView> planes, int strip);

  const Frame* frame_ = nullptr;
  std::array<std::ptrdiff_t, kMaxComponents> offsets_{};
  std::array<std::ptrdiff_t, kMaxComponents> strides_{};
  Buffer<std::int16_t> samples_;
  Buffer<std::int16_t> full_chroma_;  // rows like luma's, for Cb and then Cr
};

}  // namespace huffjpeg
