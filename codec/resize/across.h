// The pass across a picture, for rows of pixels or of planes. It holds one thread's working memory.
#pragma once

#include "codec/resize/sum_columns.h"

namespace huffjpeg::resampling {

class PassAcross {
 public:
  // About what it allocates, for rows of so many samples before and after the pass.
  static std::uint64_t bytes_needed(int inputs, int outputs, PixelFormat format);

  void resize(std::span<const RowAcross> rows, const Weights& weights) {
    sum_columns(rows, weights, pairs_);
  }
  // Touches nothing past the rows' ends. `precision` is for a format of 16 bits.
  void resize(const ImageView& in, const Weights& weights, int precision,
              const MutableImageView& out);

 private:
  Buffer<std::int16_t> pairs_;
  Buffer<std::uint8_t> channels_;  // some rows of each, before and after the pass
};

}  // namespace huffjpeg::resampling
