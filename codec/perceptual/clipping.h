// Uses the decoder's clamp to 0..255. Any luma past white decodes as white, and any below black as
// black, so pixels of pure white or black may overshoot. Ringing beside text and lines then falls
// where it is cut off.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "codec/support/function_ref.h"
#include "dct/block.h"

namespace huffjpeg::perceptual {

// Eight rows of luma, and the table that will quantize them.
struct LumaBlocks {
  std::int16_t* samples = nullptr;
  std::ptrdiff_t stride = 0;
  int count = 0;  // of blocks; a multiple of dct::kBlockGroup
  const dct::QuantTable* table = nullptr;
};

// Pushes white and black samples outwards by about as much as their block will ring, and in a flat
// block by enough that rounding DC cannot turn white paper gray.
void overshoot(const LumaBlocks& luma);

// Quantizes blocks in place, given the index of the first.
using QuantizeBlocks = FunctionRef<void(std::span<dct::Block> blocks, int first)>;

// Improves `levels` where there are white or black samples: decodes, takes whatever overshoot came
// out as the new aim, and quantizes again. Changes the samples.
void follow_overshoot(const LumaBlocks& luma, std::span<dct::Block> levels,
                      const QuantizeBlocks& quantize);

}  // namespace huffjpeg::perceptual
