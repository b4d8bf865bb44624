// A strip's way from pixels to levels at efforts balanced and best: the stages of
// codec/perceptual/, in order. Cr is coded first, then Cb, then luma, and each makes up for the
// errors of those before it.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "codec/color/plane.h"
#include "codec/encode/plan.h"
#include "codec/encode/strip_samples.h"
#include "codec/perceptual/masking.h"
#include "codec/perceptual/table_fit.h"

namespace huffjpeg {

using TableFits = std::array<std::optional<perceptual::TableFit>, 3>;  // one for each component

// Holds the working memory of one thread.
class PerceptualTransform {
 public:
  // With `fits`, each is shown its component's blocks.
  void prepare(const Plan& plan, TableFits* fits);

  void run(const Source& source, int strip, dct::Block* blocks);

 private:
  void code_chroma(dct::Block* strip);
  void correct_luma(const dct::Block* strip);
  void code_luma(dct::Block* strip);
  void quantize(int component, std::span<dct::Block> blocks,
                const perceptual::BlockWeight* weights);
  const Frame& frame() const { return plan_->frame; }
  bool searches() const { return plan_->rounding == Plan::Rounding::trellis; }

  const Plan* plan_ = nullptr;
  TableFits* fits_ = nullptr;
  StripSamples samples_;
  perceptual::Masking masking_;
  std::array<perceptual::Rounder, 3> rounders_;
  Buffer<perceptual::Worths> worths_;
  Buffer<dct::Block> unquantized_cr_;
  std::array<Plane, 2> decoded_;  // Cb and Cr, as a decoder will have them
};

}  // namespace huffjpeg
