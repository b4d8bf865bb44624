#include "dct/inverse_dct.h"

#include <algorithm>
#include <cassert>
#include <cstring>
#include <utility>

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dct/inverse_dct.cpp"
#include <hwy/foreach_target.h>

#include "dct/inverse_pass-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::dct::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::inverse_dct;
using plain::inverse_dct_of_woven;
#else

constexpr int kWovenPitch = 8 * kBlockGroup;  // from one of a Group's vectors to the next

HWY_INLINE std::int16_t* woven_values(std::span<Block> blocks, std::size_t first) {
  return &blocks[first / kBlockGroup * kBlockGroup][first % kBlockGroup * 8];
}

// Dequantizes blocks, and leaves zeros in their place. Vector 4 * half + p gets pair p of rows.
HWY_INLINE Group take_group(std::int16_t* values, const Group& steps) {
  Group group;
  HWY_UNROLL(8)
  for (int i = 0; i < 8; ++i) {
    group[i] = pair_neighbors(hn::Mul(hn::Load(kI16, values + i * kWovenPitch), steps[i]));
    hn::Store(hn::Zero(kI16), kI16, values + i * kWovenPitch);
  }
  return group;
}

// From the second pass's sums for four columns of four rows to 4x4 bytes, row by row.
template <int kShift>
HWY_INLINE I32 to_bytes(const I32* columns) {
  return transpose_fours(pack(pack_shifted<kShift>(columns[0], columns[1]),
                              pack_shifted<kShift>(columns[2], columns[3])));
}

// Stores up to four rows of each block.
template <int kSize>
HWY_INLINE void store_rows(const std::array<I32, 8>& columns, std::uint8_t* out,
                           std::ptrdiff_t stride) {
  const I32 left = to_bytes<kRowShift + merging_shift(kSize)>(columns.data());
  if constexpr (kSize == 8) {
    const I32 right = to_bytes<kRowShift>(&columns[4]);
    const auto rows01 = hn::BitCast(kU64, hn::InterleaveLower(kI32, left, right));
    const auto rows23 = hn::BitCast(kU64, hn::InterleaveUpper(kI32, left, right));
    const U8 rows02 = hn::BitCast(kU8, hn::ConcatEven(kU64, rows23, rows01));
    const U8 rows13 = hn::BitCast(kU8, hn::ConcatOdd(kU64, rows23, rows01));
    const hn::Half<decltype(kU8)> half;
    hn::StoreU(hn::LowerHalf(half, rows02), half, out);
    hn::StoreU(hn::LowerHalf(half, rows13), half, out + stride);
    hn::StoreU(hn::UpperHalf(half, rows02), half, out + 2 * stride);
    hn::StoreU(hn::UpperHalf(half, rows13), half, out + 3 * stride);
  } else {
    HWY_ALIGN std::array<std::uint8_t, kBytes> bytes;
    hn::Store(hn::BitCast(kU8, left), kU8, bytes.data());
    for (int y = 0; y < kSize; ++y) {
      for (int b = 0; b < kBlocksAtOnce; ++b) {
        std::memcpy(out + y * stride + b * kSize, &bytes[16 * b + 4 * y], kSize);
      }
    }
  }
}

// Whether no block has any AC coefficient.
HWY_INLINE bool is_flat(const Group& group) {
  alignas(16) static constexpr std::array<std::int16_t, 8> kAc = {0, -1, -1, -1, -1, -1, -1, -1};
  I16 any = hn::And(group[0], hn::LoadDup128(kI16, kAc.data()));
  for (int i = 1; i < 8; ++i) any = hn::Or(any, group[i]);
  return hn::AllTrue(kI32, hn::Eq(hn::BitCast(kI32, any), hn::Zero(kI32)));
}

// For flat blocks, both passes reduce to dc / 8 + 128, rounded. Each quad starts with its DC.
HWY_INLINE void store_flat(I16 dc, std::uint8_t* out, std::ptrdiff_t stride) {
  const hn::Half<decltype(kU8)> half;
  const I16 mean =
      hn::ShiftRight<3>(hn::SaturatedAdd(hn::Broadcast<0>(dc), hn::Set(kI16, 128 * 8 + 4)));
  const auto row = hn::DemoteTo(half, mean);
  for (int y = 0; y < 8; ++y) hn::StoreU(row, half, out + y * stride);
}

template <int kSize>
void transform_row(std::span<Block> blocks, const Group& steps, std::uint8_t* samples,
                   std::ptrdiff_t stride) {
  constexpr int kDown = kColumnShift + merging_shift(kSize);
  constexpr int kAcross = kRowShift + merging_shift(kSize);
  for (std::size_t b = 0; b < blocks.size(); b += kBlocksAtOnce) {
    Group group = take_group(woven_values(blocks, b), steps);
    if (kSize == 8 && is_flat(group)) {
      store_flat(group[0], samples + 8 * b, stride);
      continue;
    }
    const auto left = pass<kSize>(group.data(), bias(kDown, 0));
    const auto right = pass<kSize>(&group[4], bias(kDown, 0));
    HWY_UNROLL(8)
    for (int y = 0; y < 8; ++y) group[y] = pack_shifted<kDown>(left[y], right[y]);

    HWY_UNROLL(2)
    for (int y = 0; y < kSize; y += 4) {
      const auto columns = pass<kSize>(transpose_pairs(&group[y]).data(), bias(kAcross, 128));
      store_rows<kSize>(columns, samples + y * stride + b * kSize, stride);
    }
  }
}

// For the unusual sizes: four outputs of a pass, from `first` on, with no use of symmetry.
HWY_INLINE std::array<I32, 4> four_outputs(const I16* pairs, int size, int first, I32 start) {
  std::array<I32, 4> out;
  for (int n = 0; n < 4; ++n) {
    const Weights& weights = kPairedWeights[size][first + n];
    const I32 even = weigh_pairs<1>(pairs[1], weights, weigh_pairs<0>(pairs[0], weights, start));
    out[n] = weigh_pairs<3>(pairs[3], weights, weigh_pairs<2>(pairs[2], weights, even));
  }
  return out;
}

void transform_any_size(std::span<Block> blocks, const Group& steps, int size,
                        std::uint8_t* samples, std::ptrdiff_t stride) {
  for (std::size_t b = 0; b < blocks.size(); b += kBlocksAtOnce) {
    const Group group = take_group(woven_values(blocks, b), steps);
    for (int top = 0; top < size; top += 4) {
      const auto left = four_outputs(group.data(), size, top, bias(kColumnShift, 0));
      const auto right = four_outputs(&group[4], size, top, bias(kColumnShift, 0));
      Pairs rows;
      for (int y = 0; y < 4; ++y) rows[y] = pack_shifted<kColumnShift>(left[y], right[y]);
      const Pairs pairs = transpose_pairs(rows.data());

      HWY_ALIGN std::array<std::array<std::uint8_t, kBytes>, kLargestSize / 4> squares;
      for (int x = 0; x < size; x += 4) {
        const I32 square =
            to_bytes<kRowShift>(four_outputs(pairs.data(), size, x, bias(kRowShift, 128)).data());
        hn::Store(hn::BitCast(kU8, square), kU8, squares[x / 4].data());
      }
      for (int y = 0; y < std::min(4, size - top); ++y) {
        // From left to right, since a block's last square may reach into the next block.
        std::uint8_t* out = samples + (top + y) * stride + b * size;
        for (int i = 0; i < kBlocksAtOnce; ++i, out += size) {
          for (int x = 0; x < size; x += 4)
            std::memcpy(out + x, &squares[x / 4][16 * i + 4 * y], 4);
        }
      }
    }
  }
}

void transform(std::span<Block> woven, const Group& steps, int size, std::uint8_t* samples,
               std::ptrdiff_t stride) {
  if (size == 8) transform_row<8>(woven, steps, samples, stride);
  if (size == 4) transform_row<4>(woven, steps, samples, stride);
  if (size == 2) transform_row<2>(woven, steps, samples, stride);
  if (8 % size != 0) transform_any_size(woven, steps, size, samples, stride);
}

// At size 1 only the DC coefficient counts.
HWY_INLINE std::uint8_t block_mean(int level, int step) {
  const auto dc = static_cast<std::int16_t>(level * step);
  return static_cast<std::uint8_t>(std::clamp(((dc + 4) >> 3) + 128, 0, 255));
}

void inverse_dct_of_woven(std::span<Block> blocks, const QuantTable& table, int size,
                          std::uint8_t* samples, std::ptrdiff_t stride) {
  if (size > 1) return transform(blocks, woven_steps(table), size, samples, stride);
  const int step = table[0];
  for (std::size_t b = 0; b < blocks.size(); b += kBlockGroup) {
    for (int i = 0; i < kBlockGroup; ++i)
      samples[b + i] = block_mean(std::exchange(blocks[b][8 * i], std::int16_t{0}), step);
  }
}

void inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                 std::uint8_t* samples, std::ptrdiff_t stride) {
  if (size == 1) {
    for (const int step = table[0]; const Block& block : blocks)
      *samples++ = block_mean(block[0], step);
    return;
  }
  const Group steps = woven_steps(table);
  std::array<Block, 4 * kBlockGroup> room;
  for (std::size_t first = 0; first < blocks.size(); first += room.size()) {
    const std::span woven(room.data(), std::min(room.size(), blocks.size() - first));
    for (std::size_t b = 0; b < woven.size(); b += kBlocksAtOnce) {
      const Group group = load_group<kWeave>(blocks[first + b].data());
      for (int i = 0; i < 8; ++i)
        hn::Store(group[i], kI16, woven_values(woven, b) + i * kWovenPitch);
    }
    transform(woven, steps, size, samples + first * size, stride);
  }
}

#endif
}  // namespace huffjpeg::dct::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::dct {

void plain::inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                        std::uint8_t* samples, std::ptrdiff_t stride) {
  const auto& weight = kInverseWeights[size];
  const int down = kColumnShift + merging_shift(size);
  const int across = kRowShift + merging_shift(size);
  for (const Block& block : blocks) {
    for (int y = 0; y < size; ++y) {
      std::array<int, 8> row{};
      for (int u = 0; u < 8; ++u) {
        unsigned sum = 1 << (down - 1);
        for (int v = 0; v < 8; ++v) {
          const int k = kZigzagIndex[8 * v + u];
          sum += weight[y][v] * static_cast<std::int16_t>(block[k] * table[k]);
        }
        row[u] = saturate16(static_cast<int>(sum) >> down);
      }
      for (int x = 0; x < size; ++x) {
        unsigned sum = (2 * 128 + 1) << (across - 1);  // at some sizes, it can wrap
        for (int u = 0; u < 8; ++u) sum += weight[x][u] * row[u];
        samples[y * stride + x] =
            static_cast<std::uint8_t>(std::clamp(static_cast<int>(sum) >> across, 0, 255));
      }
    }
    samples += size;
  }
}

void plain::inverse_dct_of_woven(std::span<Block> blocks, const QuantTable& table, int size,
                                 std::uint8_t* samples, std::ptrdiff_t stride) {
  for (int b = 0; b < std::ssize(blocks); ++b) {
    Block block{};
    for (int i = 0; i < (size == 1 ? 1 : kBlockSize); ++i) {
      const int at = start_of_block(b, Order::woven) + i / 8 * 8 * kBlockGroup + i % 8;
      std::swap(block[kWovenPositions[i]], blocks[at / kBlockSize][at % kBlockSize]);
    }
    plain::inverse_dct({&block, 1}, table, size, samples + b * size, stride);
  }
}

void inverse_dct_of_woven(std::span<Block> blocks, const QuantTable& table, int size,
                          std::uint8_t* samples, std::ptrdiff_t stride) {
  assert(blocks.size() % kBlockGroup == 0);
  HUFFJPEG_KERNEL(inverse_dct_of_woven)(blocks, table, size, samples, stride);
}

void inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                 std::uint8_t* samples, std::ptrdiff_t stride) {
  assert(blocks.size() % kBlockGroup == 0);
  HUFFJPEG_KERNEL(inverse_dct)(blocks, table, size, samples, stride);
}

}  // namespace huffjpeg::dct
#endif
