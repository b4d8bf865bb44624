// Turns and mirrors a block's samples by way of its coefficients, exactly. Transposing swaps the
// two frequencies, and a mirror changes the sign of those that are odd in its direction.
#pragma once

#include <span>

#include "dct/block.h"

namespace huffjpeg::dct {

// For each zigzag position, the one with the two frequencies swapped.
inline constexpr std::array<std::uint8_t, kBlockSize> kTransposed = [] {
  std::array<std::uint8_t, kBlockSize> other{};
  for (int k = 0; k < kBlockSize; ++k)
    other[k] = kZigzagIndex[kNaturalIndex[k] % 8 * 8 + kNaturalIndex[k] / 8];
  return other;
}();

// The mirrors come after the transposing. The blocks are a multiple of kBlockGroup.
void turn_blocks(std::span<Block> blocks, bool transpose, bool mirror_x, bool mirror_y);

namespace plain {
void transpose_blocks(std::span<Block> blocks);
}

}  // namespace huffjpeg::dct
