// Fits luma's quantization table to an image. For each frequency it tries a few steps near the
// model's on a sample of blocks, with every other level held still, and takes the one with the
// least bits + weighted error.
#pragma once

#include <array>
#include <span>

#include "codec/perceptual/masking.h"
#include "codec/perceptual/prices.h"
#include "codec/perceptual/rounding.h"

namespace huffjpeg::perceptual {

class TableFit {
 public:
  TableFit(const Model& model, const Steps& steps, const Prices& prices);

  // Takes unquantized blocks.
  void add(std::span<const dct::Block> blocks, const BlockWeight* weights);

  // The weights were fitted for choosing levels, and predict the worth of a step less well. So they
  // are shifted by Model::table_fit_weight, and a step's move costs Model::table_fit_pull bits for
  // each level that uses it, times the square of its logarithm.
  Steps fitted() const;

 private:
  static constexpr int kTrials = 7;
  struct Frequency {
    std::array<int, kTrials> step{};
    std::array<float, kTrials> growth{};  // step over the model's step
    std::array<double, kTrials> cost{};   // counted from that of all zeros
    int levels = 0;
  };

  void add(const dct::Block& block, BlockWeight weight);

  Rounder rounder_;
  const Model& model_;
  const Steps& steps_;
  const Prices& prices_;
  std::array<Frequency, dct::kBlockSize> frequencies_;
};

}  // namespace huffjpeg::perceptual
