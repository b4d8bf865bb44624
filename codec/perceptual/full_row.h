// One row of an image as Y, Cb and Cr, with nothing subsampled.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "codec/color/to_samples.h"
#include "codec/support/buffer.h"
#include "huffjpeg/image.h"

namespace huffjpeg::perceptual {

class FullRow {
 public:
  void prepare(int padded_width) {
    width_ = padded_width;
    pitch_ = round_up(padded_width, kVectorSlack);
    samples_.fill_with_zeros(3 * pitch_ + kVectorSlack);
  }

  // Past the right and bottom edges, the last pixel repeats.
  void load(const ImageView& image, int y) {
    to_samples({.pixels = {image.row(std::min(y, image.height - 1))},
                .format = image.format,
                .width = image.width,
                .padded_width = width_,
                .luma = {samples_.data()},
                .cb = &samples_[pitch_],
                .cr = &samples_[2 * pitch_]});
  }

  int width() const { return width_; }
  const std::int16_t* component(int c) const { return &samples_[c * pitch_]; }

 private:
  int width_ = 0;
  int pitch_ = 0;
  Buffer<std::int16_t> samples_;
};

using FullRows = std::array<FullRow, 2>;  // one above the other

}  // namespace huffjpeg::perceptual
