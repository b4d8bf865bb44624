#include "dct/forward_dct.h"

#include <cassert>

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dct/forward_dct.cpp"
#include <hwy/foreach_target.h>

#include "dct/block_group-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::dct::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::forward_dct;
#else

// The results come as tiles of four columns and two rows, down the left half and then the right.
// The zigzag crosses fewer of those than it would rows, and each crossing costs a shuffle.
constexpr Reordering kToZigzag([] {
  std::array<std::uint8_t, kBlockSize> source = kNaturalIndex;
  for (std::uint8_t& i : source) i = static_cast<std::uint8_t>(i % 8 / 4 * 32 + i / 8 * 4 + i % 4);
  return source;
}());

constexpr std::array<int, 8> kPaired = {0, 1, 3, 2, 7, 6, 4, 5};

// The weights of the first `count` samples of kPaired, in frequencies k, k + 2, and so on.
constexpr Weights weights_from(int k, int count) {
  Weights weights{};
  for (int i = 0; i < 8; ++i)
    weights[i] = static_cast<std::int16_t>(forward_weight(k + i / count * 2, kPaired[i % count]));
  return weights;
}
constexpr Weights kEvenWeights = weights_from(0, 2);
constexpr Weights kLowOddWeights = weights_from(1, 4);
constexpr Weights kHighOddWeights = weights_from(5, 4);

template <int kPair>
HWY_INLINE I32 odd_output(I16 first, I16 second, const Weights& weights) {
  return weigh_pairs<kPair + 1>(second, weights, weigh_pairs<kPair>(first, weights));
}

// One pass over four columns (or rows) of each block, but for its shift. They are given as the
// pairs of samples (0, 1), (3, 2), (7, 6) and (4, 5). The cosines' symmetry lets sums and
// differences of mirrored samples stand in for them, which leaves 12 products of pairs out of 32.
HWY_INLINE std::array<I32, 8> pass(const Pairs& x) {
  const I16 sum01 = hn::Add(x[0], x[2]);
  const I16 sum32 = hn::Add(x[1], x[3]);
  const I16 difference01 = hn::Sub(x[0], x[2]);
  const I16 difference32 = hn::Sub(x[1], x[3]);
  const I16 outer = hn::Add(sum01, sum32);
  const I16 inner = hn::Sub(sum01, sum32);
  return {weigh_pairs<0>(outer, kEvenWeights),
          odd_output<0>(difference01, difference32, kLowOddWeights),
          weigh_pairs<1>(inner, kEvenWeights),
          odd_output<2>(difference01, difference32, kLowOddWeights),
          weigh_pairs<2>(outer, kEvenWeights),
          odd_output<0>(difference01, difference32, kHighOddWeights),
          weigh_pairs<3>(inner, kEvenWeights),
          odd_output<2>(difference01, difference32, kHighOddWeights)};
}

void forward_dct(const std::int16_t* samples, std::ptrdiff_t stride, std::span<Block> blocks) {
  alignas(16) static constexpr std::array<std::uint8_t, 16> kPairColumns = {
      0, 1, 2, 3, 6, 7, 4, 5, 14, 15, 12, 13, 8, 9, 10, 11};
  const U8 pair_columns = hn::LoadDup128(kU8, kPairColumns.data());

  for (std::size_t b = 0; b < blocks.size(); b += kBlocksAtOnce) {
    // The rows come in paired order too, so the first pass's results are already pairs.
    Group group;
    for (int i = 0; i < 8; ++i) {
      const U8 row = hn::BitCast(kU8, hn::LoadU(kI16, samples + kPaired[i] * stride + 8 * b));
      group[i] = hn::BitCast(kI16, look_up(row, pair_columns));
    }
    const auto top = pass(transpose_pairs(group.data()));
    const auto bottom = pass(transpose_pairs(&group[4]));
    for (int u = 0; u < 8; ++u) group[u] = pack_rounded<kPassShift>(top[u], bottom[u]);

    Group tiles;
    HWY_UNROLL(2)
    for (int u = 0; u < 8; u += 4) {
      const auto rows = pass(transpose_pairs(&group[u]));
      for (int v = 0; v < 8; v += 2) {
        const I16 half = pack_rounded<kPassShift>(rows[v], rows[v + 1]);
        tiles[u + v / 2] = hn::SaturatedAdd(half, half);
      }
    }
    store_group<kToZigzag>(tiles, &blocks[b]);
  }
}

#endif
}  // namespace huffjpeg::dct::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::dct {

void plain::forward_dct(const std::int16_t* samples, std::ptrdiff_t stride,
                        std::span<Block> blocks) {
  for (Block& block : blocks) {
    for (int u = 0; u < 8; ++u) {
      std::array<int, 8> column{};
      for (int y = 0; y < 8; ++y) {
        int sum = 1 << (kPassShift - 1);
        for (int x = 0; x < 8; ++x) sum += forward_weight(u, x) * samples[y * stride + x];
        column[y] = sum >> kPassShift;
      }
      for (int v = 0; v < 8; ++v) {
        int sum = 1 << (kPassShift - 1);
        for (int y = 0; y < 8; ++y) sum += forward_weight(v, y) * column[y];
        block[kZigzagIndex[8 * v + u]] = saturate16(2 * (sum >> kPassShift));
      }
    }
    samples += 8;
  }
}

void forward_dct(const std::int16_t* samples, std::ptrdiff_t stride, std::span<Block> blocks) {
  assert(blocks.size() % kBlockGroup == 0);
  HUFFJPEG_KERNEL(forward_dct)(samples, stride, blocks);
}

}  // namespace huffjpeg::dct
#endif
