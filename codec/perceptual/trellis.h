// Trellis quantization: the levels with the least bits + weighted error over a whole block. A
// level's price depends on the run of zeros before it, so this is a shortest path through the
// positions that might be coded.
#pragma once

#include <span>

#include "codec/perceptual/masking.h"
#include "codec/perceptual/prices.h"
#include "codec/perceptual/rounding.h"

namespace huffjpeg::perceptual {

// Each AC level is 0, the nearest or the one below; those that the rounder makes 0 stay so. DC is
// the nearest.
void quantize_by_trellis(std::span<dct::Block> blocks, const BlockWeight* weights,
                         const Steps& steps, const Rounder& rounder, const Prices& prices);

}  // namespace huffjpeg::perceptual
