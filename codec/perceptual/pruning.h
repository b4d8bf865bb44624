// The quick way to decide which rounded levels stay: from the last one back, each level of 1 is
// dropped unless it is worth the bits that it adds. trellis.h has the thorough way.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/perceptual/prices.h"
#include "codec/perceptual/rounding.h"

namespace huffjpeg::perceptual {

inline constexpr int kPrunedAtOnce = 64;  // the most blocks that a vector takes together

// Prices::level(), roughly, for vectors of bytes: in quarters of a bit, indexed by the run of zeros
// before a level of 1 (small) or a larger one. Longer runs count as kLongestRun.
struct RunPrices {
  static constexpr int kLongestRun = 15;

  RunPrices() = default;
  explicit RunPrices(const Prices& prices);

  alignas(16) std::array<std::uint8_t, kLongestRun + 1> of_small{};
  std::array<std::uint8_t, kLongestRun + 1> of_large{};
};

// `worths` needs room for a whole multiple of kPrunedAtOnce blocks, and is overwritten. A level
// whose worth is 0 must be 0.
void prune(std::span<dct::Block> levels, Worths* worths, const RunPrices& prices);

namespace plain {
void prune(std::span<dct::Block> levels, Worths* worths, const RunPrices& prices);
}

}  // namespace huffjpeg::perceptual
