// Uses the decoder's clamp to 0..255. Any luma past white decodes as white, and any below black as
// black, so pixels of pure white or black may overshoot. Ringing beside text and lines then falls
// where it is cut off.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "dct/block.h"

namespace huffjpeg::perceptual {

// Eight rows of luma, and the table that will quantize them.
struct LumaBlocks {
  std::int16_t* samples = nullptr;
  std::ptrdiff_t stride = 0;
  int count = 0;  // of blocks; a multiple of dct::kBlockGroup
  const dct::QuantTable* table = nullptr;
  // For each block: whether it has samples near white or black, and enough contrast to ring.
  bool* rings = nullptr;
};

// Pushes white and black samples outwards by about as much as their block will ring, and in a flat
// block by enough that rounding DC cannot turn white paper gray. Sets `rings`.
void overshoot(const LumaBlocks& luma);

// What the clamp cuts off is missing from a block's mean. This gives each block that rings the DC
// that makes up for it. Else the block would move by as much again each time that it is saved.
void keep_means(const LumaBlocks& luma, std::span<dct::Block> levels);

}  // namespace huffjpeg::perceptual
