// The pixel side of the encoder: pixels -> samples -> DCT -> quantized blocks, a strip at a time.
#pragma once

#include "codec/encode/perceptual_transform.h"
#include "codec/encode/plan.h"
#include "codec/encode/strip_samples.h"
#include "codec/support/reused_list.h"

namespace huffjpeg {

class StripTransform {
 public:
  // The plan must stay as it is while it is run.
  void prepare(const Plan& plan, int threads);

  // The source must have the rows of this strip.
  void run(const Source& source, int strip, dct::Block* blocks, int thread);

 private:
  const Plan* plan_ = nullptr;
  // One for each thread: the first for rounding to the nearest, and the second for the others.
  ReusedList<StripSamples> samples_;
  ReusedList<PerceptualTransform> perceptual_;
};

}  // namespace huffjpeg
