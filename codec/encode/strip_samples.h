// One strip of an image as planes of samples, ready for the forward DCT.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "codec/frame/frame.h"

namespace huffjpeg {

class StripSamples {
 public:
  explicit StripSamples(const Frame& frame);

  // Converts the strip that starts at row `top` of `pixels`. Past the right and bottom edges, the
  // last pixel repeats.
  void load(const ImageView& pixels, int top, bool whole_levels = false);

  // Writes the strip's unquantized blocks.
  void transform(dct::Block* strip) const;

  // A component has 8 * vertical rows of 8 * pitch samples, and kVectorSlack to spare after each.
  std::int16_t* row(int component, int y) { return &samples_[index(component, y)]; }
  const std::int16_t* row(int component, int y) const { return &samples_[index(component, y)]; }
  std::ptrdiff_t stride(int component) const { return strides_[component]; }

 private:
  std::size_t index(int component, int y) const {
    return offsets_[component] + y * strides_[component];
  }

  const Frame& frame_;
  std::array<std::ptrdiff_t, kMaxComponents> offsets_{};
  std::array<std::ptrdiff_t, kMaxComponents> strides_{};
  Buffer<std::int16_t> samples_;
};

}  // namespace huffjpeg
