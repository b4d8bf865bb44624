// How much is going on in a block, measured on its AC coefficients.
#pragma once

#include <cstdint>
#include <span>

#include "codec/perceptual/steps.h"
#include "dct/block.h"

namespace huffjpeg::perceptual {

inline constexpr int kActivityUnit = 16;  // a step
inline constexpr int kFirstFine = 16;     // in zigzag order

// Sums of magnitudes, each of which is held to a byte.
struct Activity {
  std::uint16_t total = 0;
  std::uint16_t fine = 0;   // of the high frequencies only
  std::uint16_t noise = 0;  // with each held to half a step: about what quantizing will lose
  std::uint16_t unused = 0;

  bool operator==(const Activity&) const = default;
};

// `scale` turns coefficients into steps.
void measure_activity(std::span<const dct::Block> blocks, const Spectrum& scale, Activity* out);

namespace plain {
void measure_activity(std::span<const dct::Block> blocks, const Spectrum& scale, Activity* out);
}

}  // namespace huffjpeg::perceptual
