// Adaptive quantization: how much each block's errors show. JPEG has one table for a whole
// component, so all that can adapt is how readily a block gives up levels to save bits.
//
// What the model's terms multiply, each shifted to be near 0 in an ordinary block:
//   activity    log2 of the sum of the AC magnitudes, in steps. Texture hides errors.
//   fineness    log2 of the high frequencies' share of that sum.
//   noise       log2 of what plain rounding would lose. The eye goes to the worst places.
//   surround    the neighbors' activity less the block's own. A quiet neighbor hides nothing.
//   relief      log2 of the block's slopes, and of the jumps in DC to its neighbors. Errors in
//               the lowest frequencies are hidden by these, and not by fine texture.
//   brightness  log2 of the mean luma.
//   blue, red   the mean Cb and Cr. Errors show in whichever of R, G and B is dark.
#pragma once

#include <span>
#include <vector>

#include "codec/frame/frame.h"
#include "codec/perceptual/activity.h"
#include "codec/perceptual/steps.h"

namespace huffjpeg::perceptual {

// Frequency k of a block has the log weight  Steps::log_weight[k] + base + tilt * kRadius[k].
struct BlockWeight {
  float base = 0;
  float tilt = 0;
};

// Text is so busy that the fitted terms alone would tilt its thin strokes away. This is not fitted.
inline constexpr float kLeastTilt = -1.125F;

// Works on one strip at a time.
class Masking {
 public:
  // The frame must outlive its use.
  void prepare(const Frame& frame);

  // Call these first: the strip's luma samples, and its unquantized chroma if it has any.
  void note_brightness(const std::int16_t* luma, std::ptrdiff_t stride);
  void note_colors(const dct::Block* cb, const dct::Block* cr);

  // A weight for each of the component's blocks, laid out like them. Lasts until the next call.
  std::span<const BlockWeight> weigh(const dct::Block* strip, int component, const Steps& steps);

 private:
  void measure_surround(const Component& component);
  void measure_relief(const Component& component, const dct::Block* strip);

  const Frame* frame_ = nullptr;
  std::vector<std::int16_t> column_sums_;
  std::vector<float> brightness_, blue_, red_;  // of each MCU
  std::vector<BlockWeight> color_terms_;        // what those three add, by column of blocks
  std::vector<Activity> sums_;                  // of each block, like those below
  std::vector<float> activity_, surround_, relief_;
  std::vector<BlockWeight> weights_;
};

}  // namespace huffjpeg::perceptual
