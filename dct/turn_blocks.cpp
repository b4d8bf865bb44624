#include "dct/turn_blocks.h"

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dct/turn_blocks.cpp"
#include <hwy/foreach_target.h>

#include "dct/block_group-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::dct::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::transpose_blocks;
#else

constexpr Reordering kTransposing(kTransposed);

void transpose_blocks(std::span<Block> blocks) {
  for (std::size_t b = 0; b < blocks.size(); b += kBlocksAtOnce) {
    Group group = load_group<kTransposing>(blocks[b].data());
    for (int i = 0; i < 8; i += kBlocksAtOnce) transpose_quads(&group[i]);
    for (int i = 0; i < 8; ++i)
      hn::Store(group[i], kI16, &blocks[b + i % kBlocksAtOnce][i / kBlocksAtOnce * kShorts]);
  }
}

#endif
}  // namespace huffjpeg::dct::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::dct {

void plain::transpose_blocks(std::span<Block> blocks) {
  for (Block& block : blocks) {
    const Block before = block;
    for (int k = 0; k < kBlockSize; ++k) block[k] = before[kTransposed[k]];
  }
}

void turn_blocks(std::span<Block> blocks, bool transpose, bool mirror_x, bool mirror_y) {
  if (transpose) HUFFJPEG_KERNEL(transpose_blocks)(blocks);
  if (!mirror_x && !mirror_y) return;
  Block signs;
  for (int k = 0; k < kBlockSize; ++k) {
    const bool across = mirror_x && kNaturalIndex[k] % 2 == 1;
    const bool down = mirror_y && kNaturalIndex[k] / 8 % 2 == 1;
    signs[k] = across != down ? -1 : 1;
  }
  for (Block& block : blocks) {
    for (int k = 0; k < kBlockSize; ++k) block[k] = static_cast<std::int16_t>(block[k] * signs[k]);
  }
}

}  // namespace huffjpeg::dct
#endif
