#include "codec/encode/strip_transform.h"

namespace huffjpeg {

StripTransform::StripTransform(const Quantizer& quantizer, int threads) : quantizer_(quantizer) {
  samples_.reserve(threads);
  for (int thread = 0; thread < threads; ++thread) samples_.emplace_back(quantizer.frame());
}

void StripTransform::run(const ImageView& pixels, int first_row, int strip, dct::Block* blocks,
                         int thread) {
  const Frame& frame = quantizer_.frame();
  StripSamples& samples = samples_[thread];
  samples.load(pixels, strip * frame.mcu_height() - first_row);
  samples.transform(blocks);
  quantizer_.quantize(samples, blocks);
  flatten_padding_blocks(frame, strip, blocks);
}

}  // namespace huffjpeg
