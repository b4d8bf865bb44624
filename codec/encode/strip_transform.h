// The pixel side of the encoder: pixels -> samples -> DCT -> quantized blocks, a strip at a time.
#pragma once

#include <vector>

#include "codec/encode/perceptual_transform.h"
#include "codec/encode/quantizer.h"
#include "codec/encode/strip_samples.h"

namespace huffjpeg {

class StripTransform {
 public:
  StripTransform(const Quantizer& quantizer, int threads);

  // `pixels` holds the image from row `first_row` on, at least to the end of this strip.
  void run(const ImageView& pixels, int first_row, int strip, dct::Block* blocks, int thread);

 private:
  void run_fast(const ImageView& pixels, int top, dct::Block* blocks, StripSamples& samples) const;

  const Quantizer& quantizer_;
  // One for each thread: the first at effort fast, and the second at the others.
  std::vector<StripSamples> samples_;
  std::vector<PerceptualTransform> perceptual_;
};

}  // namespace huffjpeg
