// A strip's way from pixels to levels at efforts balanced and best: the stages of
// codec/perceptual/, in order. Chroma is coded first, so that luma can make up for its errors.
#pragma once

#include <array>
#include <span>

#include "codec/color/plane.h"
#include "codec/encode/plan.h"
#include "codec/encode/strip_samples.h"
#include "codec/perceptual/masking.h"
#include "codec/perceptual/pruning.h"
#include "codec/perceptual/shaping.h"

namespace huffjpeg {

// Holds the working memory of one thread.
class PerceptualTransform {
 public:
  void prepare(const Plan& plan);

  void run(const Source& source, int strip, dct::Block* blocks);

 private:
  void code_chroma(dct::Block* strip);
  const std::uint8_t* decoded_row(int component, int y);
  void correct_luma(const dct::Block* strip);
  void code_luma(dct::Block* strip);
  void quantize_luma(dct::Block* strip, const perceptual::BlockWeight* weights);
  void quantize(int component, std::span<dct::Block> blocks,
                const perceptual::BlockWeight* weights);
  const Frame& frame() const { return plan_->frame; }
  std::size_t row_room() const { return samples_.padded_width() + kVectorSlack; }

  const Plan* plan_ = nullptr;
  StripSamples samples_;
  perceptual::Masking masking_;
  std::array<perceptual::Rounder, 3> rounders_;
  std::array<perceptual::RunPrices, 3> run_prices_;
  perceptual::Shaper shaper_;
  Buffer<perceptual::Worths> worths_;
  Buffer<bool> rings_;
  std::array<Plane, 2> decoded_;  // Cb and Cr, as a decoder will have them
  Buffer<std::uint8_t> blended_;  // a row of each
};

}  // namespace huffjpeg
