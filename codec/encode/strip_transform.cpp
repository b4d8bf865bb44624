#include "codec/encode/strip_transform.h"

namespace huffjpeg {

void StripTransform::prepare(const Plan& plan, int threads) {
  plan_ = &plan;
  if (plan.rounding == Plan::Rounding::nearest) {
    samples_.resize(threads);
    for (StripSamples& samples : samples_.items()) samples.prepare(plan.frame);
  } else {
    perceptual_.resize(threads);
    for (PerceptualTransform& transform : perceptual_.items()) transform.prepare(plan);
  }
}

void StripTransform::run(const Source& source, int strip, dct::Block* blocks, int thread) {
  const Frame& frame = plan_->frame;
  if (plan_->rounding == Plan::Rounding::nearest) {
    samples_[thread].load(source, strip);
    samples_[thread].transform(plan_->divisors, blocks);
  } else {
    perceptual_[thread].run(source, strip, blocks);
  }
  flatten_padding_blocks(frame, strip, blocks);
}

}  // namespace huffjpeg
