// Several blocks in eight vectors, one block to each 128-bit quad. Every operation of a
// transform then stays inside quads, and one source serves every vector width.
#if defined(HUFFJPEG_DCT_BLOCK_GROUP_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_DCT_BLOCK_GROUP_INL_H
#undef HUFFJPEG_DCT_BLOCK_GROUP_INL_H
#else
#define HUFFJPEG_DCT_BLOCK_GROUP_INL_H
#endif

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <type_traits>

#include "dct/block.h"
#include "dct/vectors-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace huffjpeg::dct::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

inline constexpr int kBlocksAtOnce = kQuads;

// Vector i holds elements 8i to 8i + 7 of each block.
using Group = std::array<I16, 8>;

// Any reordering of a block's 64 elements, with its shuffles worked out at compile time.
struct Reordering {
  // Element i of the result is element source[i] of the input.
  constexpr explicit Reordering(const std::array<std::uint8_t, kBlockSize>& source) {
    for (auto& row : bytes) {
      for (auto& shuffle : row) shuffle.fill(0x80);  // selects zero
    }
    for (int i = 0; i < kBlockSize; ++i) {
      words[i] = source[i];
      used[i / 8][source[i] / 8] = true;
      for (int byte = 0; byte < 2; ++byte) {
        bytes[i / 8][source[i] / 8][i % 8 * 2 + byte] =
            static_cast<std::uint8_t>(source[i] % 8 * 2 + byte);
        for (int half = 0; half < 2; ++half)
          wide[i / 8][half][i % 8 * 2 + byte] =
              static_cast<std::uint8_t>(2 * source[i] + byte - 64 * half);
      }
    }
  }
  alignas(64) std::array<std::int16_t, kBlockSize> words{};
  alignas(16) std::array<std::array<std::array<std::uint8_t, 16>, 8>, 8> bytes{};  // [to][from]
  std::array<std::array<std::array<std::uint8_t, 16>, 2>, 8> wide{};  // [to][from four vectors]
  std::array<std::array<bool, 8>, 8> used{};
};

// AVX-512 reorders a block best while it is whole, in two vectors as it lies in memory.
inline constexpr bool kReordersWholeBlocks = kBlocksAtOnce == 4;

template <const Reordering& kPlan>
HWY_INLINE void reorder_whole_blocks([[maybe_unused]] Group& halves) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  const I16 to_first = hn::Load(kI16, kPlan.words.data());
  const I16 to_second = hn::Load(kI16, &kPlan.words[kShorts]);
  for (int b = 0; b < 4; ++b) {
    const I16 first = halves[b];
    halves[b].raw = _mm512_permutex2var_epi16(first.raw, to_first.raw, halves[4 + b].raw);
    halves[4 + b].raw = _mm512_permutex2var_epi16(first.raw, to_second.raw, halves[4 + b].raw);
  }
#endif
}

template <const Reordering& kPlan>
HWY_INLINE Group reorder(const Group& in) {
  Group out;
#if HWY_ARCH_ARM_A64
  // A lookup in four vectors keeps what it is given wherever the index is out of range.
  const auto four = [&](int i) HWY_ATTR {
    const auto raw = [&](int j) HWY_ATTR { return hn::BitCast(kU8, in[i + j]).raw; };
    return uint8x16x4_t{{raw(0), raw(1), raw(2), raw(3)}};
  };
  const std::array halves{four(0), four(4)};
  HWY_UNROLL(8)
  for (int to = 0; to < 8; ++to) {
    const auto uses = [&](int half) {
      return std::ranges::count(std::span(kPlan.used[to]).subspan(4 * half, 4), true) != 0;
    };
    const auto indexes = [&](int half) HWY_ATTR { return vld1q_u8(kPlan.wide[to][half].data()); };
    const int first = uses(0) ? 0 : 1;
    uint8x16_t gathered = vqtbl4q_u8(halves[first], indexes(first));
    if (uses(0) && uses(1)) gathered = vqtbx4q_u8(gathered, halves[1], indexes(1));
    out[to] = hn::BitCast(kI16, U8{gathered});
  }
#else
  HWY_UNROLL(8)
  for (int to = 0; to < 8; ++to) {
    U8 gathered = hn::Zero(kU8);
    HWY_UNROLL(8)
    for (int from = 0; from < 8; ++from) {
      if (!kPlan.used[to][from]) continue;
      const U8 shuffle = hn::LoadDup128(kU8, kPlan.bytes[to][from].data());
      gathered = hn::Or(gathered, look_up(hn::BitCast(kU8, in[from]), shuffle));
    }
    out[to] = hn::BitCast(kI16, gathered);
  }
#endif
  return out;
}

// Loads blocks, each `spacing` values after the one before, and reorders them.
template <const Reordering& kPlan>
HWY_INLINE Group load_group(const std::int16_t* values, int spacing = kBlockSize) {
  Group group;
  for (int i = 0; i < 8; ++i)
    group[i] = hn::LoadU(kI16, values + i % kBlocksAtOnce * spacing + i / kBlocksAtOnce * kShorts);
  reorder_whole_blocks<kPlan>(group);
  for (int i = 0; i < 8; i += kBlocksAtOnce) transpose_quads(&group[i]);
  return kReordersWholeBlocks ? group : reorder<kPlan>(group);
}

template <const Reordering& kPlan>
HWY_INLINE void store_group(Group group, Block* blocks) {
  if constexpr (!kReordersWholeBlocks) group = reorder<kPlan>(group);
#if HWY_TARGET == HWY_AVX2
  store_by_quads(group, blocks);
#else
  for (int i = 0; i < 8; i += kBlocksAtOnce) transpose_quads(&group[i]);
  reorder_whole_blocks<kPlan>(group);
  for (int i = 0; i < 8; ++i) {
    hn::Store(group[i], kI16, &blocks[i % kBlocksAtOnce][i / kBlocksAtOnce * kShorts]);
  }
#endif
}

// Four vectors of pairs of 16-bit values: the operands of weigh_pairs().
using Pairs = std::array<I16, 4>;

// From four rows to pairs: vector p gets columns 2p and 2p + 1 of each row.
HWY_INLINE Pairs transpose_pairs(const I16* rows) {
  return transpose_cells<std::conditional_t<kPairsAreNeighbors, std::int32_t, std::int16_t>>(rows);
}

}  // namespace huffjpeg::dct::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
