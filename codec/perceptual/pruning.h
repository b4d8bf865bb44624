// The quick way to decide which rounded levels stay: from the last one back, each level of 1 is
// dropped unless it is worth the bits that it adds. trellis.h has the thorough way.
#pragma once

#include <span>

#include "codec/perceptual/prices.h"
#include "codec/perceptual/rounding.h"

namespace huffjpeg::perceptual {

// Blocks are taken so many at a time, and `worths` must have room for that. It is left in disorder.
inline constexpr int kPrunedAtOnce = 64;

void prune(std::span<dct::Block> levels, Worths* worths, const Prices& prices);

namespace plain {
void prune(std::span<dct::Block> levels, Worths* worths, const Prices& prices);
}

}  // namespace huffjpeg::perceptual
