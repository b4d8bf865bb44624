#include "codec/perceptual/table_fit.h"

#include <algorithm>
#include <bit>

namespace huffjpeg::perceptual {
namespace {

// The bits that `level` adds at position k. It splits a run of zeros in two, which also changes the
// symbol of the next level.
float added_bits(const Rounded& others, int k, int level, const Prices& prices) {
  const int before = 63 - std::countl_zero(others.coded & ((std::uint64_t{1} << k) - 1));
  const float own = prices.level(k - before - 1, level);
  const std::uint64_t later = others.coded >> k >> 1;
  if (later == 0) return own + prices.end(k) - prices.end(before);
  const int run = std::countr_zero(later);
  const int next = others.levels[k + 1 + run];
  return own + prices.level(run, next) - prices.level(run + k - before, next);
}

}  // namespace

TableFit::TableFit(const Model& model, const Steps& steps, const Prices& prices)
    : model_(model), steps_(steps), prices_(prices) {
  constexpr float kLogNotch = 0.13F;  // log2 of the ratio from one trial step to the next
  rounder_.prepare(steps);
  for (int k = 0; k < dct::kBlockSize; ++k) {
    const auto step = static_cast<float>(steps.table[k]);
    for (int i = 0; i < kTrials; ++i) {
      const int notch = i - kTrials / 2;
      const float wanted = step * fine_exp2(kLogNotch * static_cast<float>(notch));
      frequencies_[k].step[i] = std::clamp(nearest_whole(wanted), 1, 255);
      frequencies_[k].growth[i] = static_cast<float>(frequencies_[k].step[i]) / step;
    }
  }
}

void TableFit::add(std::span<const dct::Block> blocks, const BlockWeight* weights) {
  for (const dct::Block& block : blocks) add(block, *weights++);
}

void TableFit::add(const dct::Block& block, BlockWeight weight) {
  const Rounded rounded(block, rounder_, weight);
  weight.base += model_.table_fit_weight;
  for (int k = 1; k < dct::kBlockSize; ++k) {
    const Target target(block, k, steps_, weight);
    if (target.worth(target.magnitude) < 2 * kLeastPrice) continue;  // no step would code it
    Frequency& frequency = frequencies_[k];
    frequency.levels += int{rounded.levels[k] != 0};
    for (int i = 0; i < kTrials; ++i) {
      const float growth = frequency.growth[i];
      const int level = std::clamp(nearest_whole(target.magnitude / growth), 1, dct::kMaxQuantized);
      const float bits = added_bits(rounded, k, level, prices_);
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
