// The quick way to decide which rounded levels stay: from the last one back, each level of 1 is
// dropped unless it is worth the bits that it adds. trellis.h has the thorough way.
#pragma once

#include <span>

#include "codec/perceptual/prices.h"
#include "codec/perceptual/rounding.h"

namespace huffjpeg::perceptual {

inline constexpr int kPrunedAtOnce = 64;  // the most blocks that a vector takes together

// `worths` needs room for a whole multiple of kPrunedAtOnce blocks, and is overwritten.
void prune(std::span<dct::Block> levels, Worths* worths, const Prices& prices);

namespace plain {
void prune(std::span<dct::Block> levels, Worths* worths, const Prices& prices);
}

}  // namespace huffjpeg::perceptual
