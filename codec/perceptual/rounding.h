// The first half of choosing levels: each coefficient gets the nearest one, or the one below if the
// last step cannot be worth its bits. pruning.h and trellis.h then decide which levels stay.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <span>

#include "codec/perceptual/logarithm.h"
#include "codec/perceptual/masking.h"
#include "codec/perceptual/steps.h"
#include "dct/quantize.h"

namespace huffjpeg::perceptual {

// A level that needs one more extra bit than the level below costs at least about this much more.
inline constexpr float kLeastPrice = 1.5F;

// For each coefficient of a block, what its level is worth over a zero, in quarters of a bit.
struct alignas(64) Worths : std::array<std::uint8_t, dct::kBlockSize> {
  static constexpr int kOneBit = 4;
  static constexpr int kLargeLevel = 127;  // if the nearest level is above 1; any other has less
};

// A component's Steps as 16-bit numbers, in the units of forward_dct().
class Rounder {
 public:
  using Row = std::array<std::uint16_t, dct::kBlockSize>;
  static constexpr int kTilts = 23;
  static constexpr std::size_t kRoundedAtOnce = 64;

  void prepare(const Steps& steps);

  // Turns coefficients into levels. DC is always the nearest: saving bits on it draws stripes in
  // skies.
  void round(std::span<dct::Block> blocks, const BlockWeight* weights, Worths* worths) const;
  void round_plainly(std::span<dct::Block> blocks, const BlockWeight* weights,
                     Worths* worths) const;

  // A block's weights are a row for its tilt, times a factor for its base. Their product over
  // 65536 is the worth of a whole step: twice the weight, in quarters of a bit.
  static int row_for(BlockWeight weight) {
    return std::clamp(static_cast<int>((weight.tilt - kLeastTilt) * kRowsForATilt + 0.5F), 0,
                      kTilts - 1);
  }
  int factor_for(BlockWeight weight) const {
    return static_cast<int>(rough_exp2(std::min(weight.base + log_factor_, 15.99F)));
  }

  alignas(64) std::array<Row, kTilts> rows{};
  dct::Divisors divisors;
  alignas(64) Row step{};
  Row shade{};
  Row to_fraction{};  // multiplies what is left over a whole number of steps, to make 65536ths
  Row kept_above{};   // see Steps::kept_from
  Row least_worth{};  // kLeastPrice, but 0 for DC

 private:
  static constexpr float kRowsForATilt = 8;

  float log_factor_ = 0;
};

// One coefficient in real numbers, for the trellis.
struct Target {
  Target(const dct::Block& block, int k, const Steps& steps, BlockWeight block_weight)
      : magnitude(static_cast<float>(std::abs(block[k])) * steps.scale[k]),
        weight(
            rough_exp2(steps.log_weight[k] + block_weight.base + block_weight.tilt * kRadius[k])) {
    constexpr float kAboveAnyPrice = 64;
    if (magnitude >= steps.kept_from) weight = std::max(weight, kAboveAnyPrice);
    magnitude = std::min(std::max(magnitude - steps.shade(), std::min(magnitude, 1.0F)),
                         float{dct::kMaxQuantized});
  }

  int nearest() const { return nearest_whole(magnitude); }

  // The weighted error that `level` removes, in bits, compared with a level of 0.
  float worth(float level) const { return weight * level * (2 * magnitude - level); }

  float magnitude;  // in steps
  float weight;
};

}  // namespace huffjpeg::perceptual
