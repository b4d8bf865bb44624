// From a quality to a component's quantization table, and to how much each frequency's error
// counts.
#pragma once

#include <algorithm>
#include <array>
#include <limits>

#include "codec/perceptual/model.h"
#include "dct/block.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::perceptual {

// A number for each coefficient of a block, in zigzag order.
struct alignas(64) Spectrum : std::array<float, dct::kBlockSize> {};

// Each frequency's radius, as model.h defines it.
inline constexpr Spectrum kRadius = [] {
  Spectrum radius{};
  for (int k = 0; k < dct::kBlockSize; ++k) {
    const int u = dct::kNaturalIndex[k] % 8;
    const int v = dct::kNaturalIndex[k] / 8;
    double root = 8;
    for (int i = 0; i < 30; ++i) root = (root + (u * u + v * v) / root) / 2;
    radius[k] = static_cast<float>(root / 3.5 - 1);
  }
  return radius;
}();

// For `x` that is not negative. Unlike std::lround(), it is not a call.
constexpr int nearest_whole(float x) { return static_cast<int>(2 * x + 1) / 2; }

// As model.h defines it, for a quality of 1 to 100.
float coarseness_of(double quality);

struct Steps {
  Steps() = default;
  // `quality` is 1 to 100. `sampling` is luma's. `sharpens` says that halving.h does the
  // subsampling.
  Steps(const Model& model, int component, double quality, Sampling sampling, bool sharpens = true);

  float shade() const { return std::max(kind.shade, 0.0F); }
  // Step k in the units of forward_dct(), before any sharpening.
  int fixed_step(int k) const { return nearest_whole(1 / scale[k]); }

  // Turns a coefficient from forward_dct() into steps. For subsampled chroma it also sharpens,
  // as halving.h explains.
  Spectrum scale{};
  // log2 of the bits that an error of one step is worth, in an ordinary block.
  Spectrum log_weight{};
  // Like `scale`, but for the model's own steps, before they are shared, limited and rounded.
  Spectrum masking_scale{};
  dct::QuantTable table{};
  float coarseness = 0;
  // A magnitude of this many steps is never dropped. It keeps the chroma of a picture that was
  // saved before, whose levels would otherwise wear away, with luma following them.
  float kept_from = std::numeric_limits<float>::infinity();
  // The terms of the model that hold for this component.
  KindModel kind{};
  ComponentModel own{};
};

}  // namespace huffjpeg::perceptual
