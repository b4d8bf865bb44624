// The first half of the quick way to choose levels: each coefficient gets the nearest one, or the
// one below if the last step cannot be worth its bits. pruning.h then decides which levels stay.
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
    const float rounded_up = (weight.tilt - kLeastTilt) * kRowsForATilt + 0.5F;
    return std::clamp(static_cast<int>(rounded_up), 0, kTilts - 1);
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

}  // namespace huffjpeg::perceptual
