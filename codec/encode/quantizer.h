// Decides what an encoding loses: the sampling, the tables, and each block's levels.
#pragma once

#include <vector>

#include "codec/encode/strip_samples.h"
#include "codec/frame/frame.h"
#include "dct/quantize.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

class Quantizer {
 public:
  // `quality` is 1 to 100, and need not be whole. At effort fast the pixels are not read, since
  // a stream does not have them yet.
  Quantizer(const ImageView& image, const EncodeOptions& options, double quality);

  const Frame& frame() const { return frame_; }

  // Turns a strip's coefficients, as forward_dct() left them, into levels. Threads may call it at
  // once.
  void quantize(const StripSamples& samples, dct::Block* strip) const;

 private:
  Frame frame_;
  std::vector<dct::Divisors> divisors_;
};

}  // namespace huffjpeg
