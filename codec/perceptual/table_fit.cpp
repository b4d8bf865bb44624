#include "codec/perceptual/table_fit.h"

#include <algorithm>
#include <bit>

#include "codec/perceptual/rounding.h"

namespace huffjpeg::perceptual {

TableFit::TableFit(const Model& model, const Steps& steps, const Prices& prices)
    : model_(model), steps_(steps), prices_(prices) {
  for (int k = 0; k < dct::kBlockSize; ++k) {
    const auto step = static_cast<float>(steps.table[k]);
    for (int i = 0; i < kTrials; ++i) {
      const int notch = i - kTrials / 2;
      const float wanted = step * fine_exp2(0.13F * static_cast<float>(notch));
      frequencies_[k].step[i] = std::clamp(nearest_whole(wanted), 1, 255);
      frequencies_[k].growth[i] = static_cast<float>(frequencies_[k].step[i]) / step;
    }
  }
}

void TableFit::add(std::span<const dct::Block> blocks, const BlockWeight* weights) {
  for (const dct::Block& block : blocks) add(block, *weights++);
}

void TableFit::add(const dct::Block& block, BlockWeight weight) {
  Rounded rounded;
  round_block(block, steps_, weight, rounded);
  weight.level += model_.table_fit_weight;
  for (int k = 1; k < dct::kBlockSize; ++k) {
    const Target target(block, k, steps_, weight);
    if (target.worth(target.magnitude) < 2 * kLeastPrice) continue;  // no step would code it
    Frequency& frequency = frequencies_[k];
    frequency.levels += int{rounded.levels[k] != 0};
    for (int i = 0; i < kTrials; ++i) {
      const float growth = frequency.growth[i];
      const int level = std::clamp(nearest_whole(target.magnitude / growth), 1, dct::kMaxQuantized);
      const float bits = added_bits(rounded.levels, rounded.coded, k, level, prices_);
      frequency.cost[i] += std::min(0.0F, bits - target.worth(static_cast<float>(level) * growth));
    }
  }
}

Steps TableFit::fitted() const {
  constexpr int kPriorLevels = 10;  // so that a frequency seldom seen keeps the model's step
  Steps steps = steps_;
  for (int k = 1; k < dct::kBlockSize; ++k) {
    const Frequency& frequency = frequencies_[k];
    const float pull = model_.table_fit_pull * static_cast<float>(frequency.levels + kPriorLevels);
    const auto total = [&](int i) {
      const float move = fine_log2(frequency.growth[i]);
      return frequency.cost[i] + pull * move * move;
    };
    int best = kTrials / 2;
    for (int i = 0; i < kTrials; ++i) best = total(i) < total(best) ? i : best;
    steps.set(k, frequency.step[best]);
  }
  return steps;
}

}  // namespace huffjpeg::perceptual
