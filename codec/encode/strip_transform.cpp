#include "codec/encode/strip_transform.h"

namespace huffjpeg {

StripTransform::StripTransform(const Quantizer& quantizer, int threads) : quantizer_(quantizer) {
  for (int thread = 0; thread < threads; ++thread) {
    if (quantizer.effort() == Effort::fast) {
      samples_.emplace_back(quantizer.frame());
    } else {
      perceptual_.emplace_back(quantizer);
    }
  }
}

void StripTransform::run(const ImageView& pixels, int first_row, int strip, dct::Block* blocks,
                         int thread) {
  const Frame& frame = quantizer_.frame();
  const int top = strip * frame.mcu_height() - first_row;
  if (quantizer_.effort() == Effort::fast) {
    run_fast(pixels, top, blocks, samples_[thread]);
  } else {
    perceptual_[thread].run(pixels, top, blocks);
  }
  flatten_padding_blocks(frame, strip, blocks);
}

void StripTransform::run_fast(const ImageView& pixels, int top, dct::Block* blocks,
                              StripSamples& samples) const {
  const Frame& frame = quantizer_.frame();
  samples.load(pixels, top, /*whole_levels=*/true);
  samples.transform(blocks);
  for (int c = 0; c < frame.component_count(); ++c) {
    for (int y = 0; y < frame.components[c].vertical; ++y) {
      dct::quantize(frame.components[c].row(blocks, y), quantizer_.divisors(c));
    }
  }
}

}  // namespace huffjpeg
