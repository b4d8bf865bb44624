// Decides, once for an image, what its encoding loses: the sampling and the quantization tables.
#pragma once

#include <vector>

#include "codec/frame/frame.h"
#include "codec/perceptual/model.h"
#include "codec/perceptual/steps.h"
#include "dct/quantize.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

class Quantizer {
 public:
  // `quality` is 1 to 100, and need not be whole. At effort fast the pixels are not read, since
  // a stream does not have them yet.
  Quantizer(const ImageView& image, const EncodeOptions& options, double quality,
            const perceptual::Model& model = perceptual::fitted_model());

  const Frame& frame() const { return frame_; }
  Effort effort() const { return effort_; }

  // At effort fast.
  const dct::Divisors& divisors(int component) const { return divisors_[component]; }

  // At the other efforts.
  const perceptual::Model& model() const { return model_; }
  const perceptual::Steps& steps(int component) const { return steps_[component]; }

 private:
  void use_standard_tables(double quality);
  void use_steps(std::vector<perceptual::Steps> steps);
  std::vector<perceptual::Steps> modelled_steps(double quality) const;
  std::vector<perceptual::Steps> fitted_steps(const ImageView& image) const;

  Effort effort_;
  const perceptual::Model& model_;
  Frame frame_;
  std::vector<dct::Divisors> divisors_;
  std::vector<perceptual::Steps> steps_;
};

inline dct::Channel channel_of(int component) {
  return component == 0 ? dct::Channel::luma : dct::Channel::chroma;
}

}  // namespace huffjpeg
