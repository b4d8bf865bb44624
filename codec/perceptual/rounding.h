// Quantization that keeps a level only where the error that it removes is worth its bits. This is
// the quick way, which decides one coefficient at a time; trellis.h has the thorough one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

#include "codec/perceptual/logarithm.h"
#include "codec/perceptual/masking.h"
#include "codec/perceptual/prices.h"
#include "codec/perceptual/steps.h"
#include "dct/quantize.h"

namespace huffjpeg::perceptual {

// A level that needs one more extra bit than the level below costs at least about this much more.
inline constexpr float kLeastPrice = 1.5F;
// A level of 1 that is worth more than this is kept without a look at its neighbors.
inline constexpr float kSureWorth = 14;

// Too much contrast shows more than too little, so AC magnitudes past one step aim this much lower.
// On the images of fitted_model.cpp, 0.06 saved more bytes than 0 or 0.13.
inline constexpr Spectrum kShade = [] {
  Spectrum shade{};
  for (int k = 1; k < dct::kBlockSize; ++k) shade[k] = 0.06F;
  return shade;
}();

inline float shaded(float magnitude, int k) {
  return std::min(std::max(magnitude - kShade[k], std::min(magnitude, 1.0F)),
                  float{dct::kMaxQuantized});
}

// One coefficient, as the choice of its level sees it.
struct Target {
  Target(const dct::Block& block, int k, const Steps& steps, BlockWeight block_weight)
      : magnitude(shaded(static_cast<float>(std::abs(block[k])) * steps.scale[k], k)),
        weight(rough_exp2(steps.log_weight[k] + block_weight.level +
                          block_weight.tilt * kRadius[k])) {}

  int nearest() const { return nearest_whole(magnitude); }

  // The weighted error that `level` removes, in bits, compared with a level of 0.
  float worth(float level) const { return weight * level * (2 * magnitude - level); }

  float magnitude;  // in steps
  float weight;
};

// Each level is the nearest, or the one below if the difference cannot be worth kLeastPrice. In the
// sets, bit k stands for zigzag position k. DC is always the nearest: saving bits on it draws
// stripes in skies.
struct Rounded {
  dct::Block levels;
  Spectrum last_step_worth;  // of the nearest level over the one below
  std::uint64_t coded;       // DC, and the levels that are not 0
  std::uint64_t doubtful;    // AC levels of +-1 that are worth less than kSureWorth
};

void round_block(const dct::Block& block, const Steps& steps, BlockWeight weight, Rounded& out);

// Rounds each block, and then drops the doubtful levels that do not pay, from the last one back.
void quantize_greedily(std::span<dct::Block> blocks, const BlockWeight* weights, const Steps& steps,
                       const Prices& prices);

namespace plain {
void round_block(const dct::Block& block, const Steps& steps, BlockWeight weight, Rounded& out);
}

// The bits that `level` adds at position k, where the other levels are at the members of `coded`.
// It splits a run of zeros in two, which also changes the symbol of the next level.
inline float added_bits(const dct::Block& levels, std::uint64_t coded, int k, int level,
                        const Prices& prices) {
  const int before = 63 - std::countl_zero(coded & ((std::uint64_t{1} << k) - 1));
  const float own = prices.level(k - before - 1, level);
  const std::uint64_t later = coded >> k >> 1;
  if (later == 0) return own + prices.end(k) - prices.end(before);
  const int run = std::countr_zero(later);
  const int next = levels[k + 1 + run];
  return own + prices.level(run, next) - prices.level(run + k - before, next);
}

}  // namespace huffjpeg::perceptual
