// One strip of an image as planes of samples, ready for the forward DCT.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "codec/encode/source.h"
#include "codec/frame/frame.h"

namespace huffjpeg {

class StripSamples {
 public:
  // The frame must outlive its use.
  void prepare(const Frame& frame);

  // Converts a strip, as libjpeg-turbo does. Past the right and bottom edges, the last pixel and
  // the last row of samples repeat.
  void load(const Source& source, int strip);

  // The same with fractions, and with chroma averaged by brightness. It also keeps each pixel's own
  // chroma, unless the source is planes.
  void load_finely(const Source& source, int strip);
  const std::int16_t* full_row(int component, int y) const;

  // Writes the strip's unquantized blocks.
  void transform(dct::Block* strip) const;

  // A component has 8 * vertical rows of 8 * pitch samples, and kVectorSlack to spare after each.
  std::int16_t* row(int component, int y) { return &samples_[index(component, y)]; }
  const std::int16_t* row(int component, int y) const { return &samples_[index(component, y)]; }
  std::ptrdiff_t stride(int component) const { return strides_[component]; }

 private:
  std::size_t index(int component, int y) const {
    assert(y >= 0 && y < 8 * frame_->components[component].vertical);
    return offsets_[component] + y * strides_[component];
  }

  bool is_subsampled() const { return frame_->max_horizontal > 1; }
  std::size_t full_index(int component, int y) const {
    return ((component - 1) * frame_->mcu_height() + y) * strides_[0];
  }
  void load_planes(std::span<const ImageView> planes, int strip);

  const Frame* frame_ = nullptr;
  std::array<std::ptrdiff_t, kMaxComponents> offsets_{};
  std::array<std::ptrdiff_t, kMaxComponents> strides_{};
  Buffer<std::int16_t> samples_;
  Buffer<std::int16_t> full_chroma_;  // rows like luma's, for Cb and then Cr
};

}  // namespace huffjpeg
