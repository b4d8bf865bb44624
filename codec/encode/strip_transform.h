// The pixel side of the encoder: pixels -> samples -> DCT -> quantized blocks, a strip at a time.
#pragma once

#include <vector>

#include "codec/encode/quantizer.h"
#include "codec/encode/strip_samples.h"

namespace huffjpeg {

class StripTransform {
 public:
  StripTransform(const Quantizer& quantizer, int threads);

  // `pixels` holds the image from row `first_row` on, at least to the end of this strip.
  void run(const ImageView& pixels, int first_row, int strip, dct::Block* blocks, int thread);

 private:
  const Quantizer& quantizer_;
  std::vector<StripSamples> samples_;  // one for each thread
};

}  // namespace huffjpeg
