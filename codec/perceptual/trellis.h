// Trellis quantization: the levels with the least bits + weighted error over a whole block. A
// level's price depends on the run of zeros before it, so this is a shortest path through the
// positions that might be coded.
//
// A progression has one such path for each of its scans, from the highest bit down. A level that a
// scan leaves out is not yet zero: it becomes the largest that the later scans can carry.
#pragma once

#include <span>

#include "codec/perceptual/masking.h"
#include "codec/perceptual/prices.h"

namespace huffjpeg::perceptual {

// A block's coefficients in real numbers.
struct Targets {
  Targets(const dct::Block& block, const Steps& steps, BlockWeight block_weight);

  // The weighted error that a level at position k removes, in bits, compared with a level of 0.
  float worth(int k, int level) const {
    return weights[k] * static_cast<float>(level) * (2 * magnitudes[k] - static_cast<float>(level));
  }

  Spectrum magnitudes;  // in steps
  Spectrum weights;
};

// Turns coefficients into levels. DC is the nearest.
void quantize_by_trellis(std::span<dct::Block> blocks, const BlockWeight* weights,
                         const Steps& steps, const ScanPrices& scans);

}  // namespace huffjpeg::perceptual
