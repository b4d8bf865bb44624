#include "dct/inverse_dct.h"

#include <algorithm>
#include <cassert>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dct/inverse_dct.cpp"
#include <hwy/foreach_target.h>

#include "dct/block_group-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::dct::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::inverse_dct;
#else

// Frequencies are multiplied two at a time, in these pairs.
constexpr std::array<int, 8> kPaired = {0, 4, 2, 6, 1, 3, 5, 7};

// From zigzag order to the first pass's operands: vector 4 * half + p holds pair p of rows, for
// four columns. The columns come in paired order too, so the pass's results are already pairs.
constexpr Reordering kToPairs([] {
  std::array<std::uint8_t, kBlockSize> source{};
  for (int i = 0; i < kBlockSize; ++i) {
    const int row = kPaired[i / 8 % 4 * 2 + i % 2];
    const int column = kPaired[i / 32 * 4 + i % 8 / 2];
    source[i] = kZigzagIndex[8 * row + column];
  }
  return source;
}());

template <int kSize>
constexpr auto kWeights = [] {
  std::array<std::array<int, 8>, kSize> weights{};
  for (int n = 0; n < kSize; ++n) {
    for (int i = 0; i < 8; ++i) weights[n][i] = inverse_weight(kSize, n, kPaired[i]);
  }
  return weights;
}();

// One pass over four columns (or rows) of each block. Outputs past kSize are zero.
template <int kSize, int kShift>
HWY_INLINE std::array<I32, 8> pass(const I16* pairs, int offset) {
  const I32 bias = hn::Set(kI32, (offset << kShift) + (1 << (kShift - 1)));
  std::array<I32, 8> out;
  for (I32& unused : out) unused = hn::Zero(kI32);
  HWY_UNROLL(4)
  for (int n = 0; n < kSize / 2; ++n) {
    const auto& w = kWeights<kSize>[n];
    const I32 even = hn::Add(hn::Add(weigh_pairs(pairs[0], w[0], w[1]), bias),
                             weigh_pairs(pairs[1], w[2], w[3]));
    const I32 odd = hn::Add(weigh_pairs(pairs[2], w[4], w[5]), weigh_pairs(pairs[3], w[6], w[7]));
    out[n] = hn::ShiftRight<kShift>(hn::Add(even, odd));
    out[kSize - 1 - n] = hn::ShiftRight<kShift>(hn::Sub(even, odd));
  }
  return out;
}

// From four columns of four rows to 4x4 bytes, row by row.
HWY_INLINE I32 to_bytes(const I32* columns) {
  alignas(16) static constexpr std::array<std::uint8_t, 16> kTranspose = {
      0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
  const U8 bytes = pack(pack(columns[0], columns[1]), pack(columns[2], columns[3]));
  return hn::BitCast(kI32, hn::TableLookupBytes(bytes, hn::LoadDup128(kU8, kTranspose.data())));
}

// Stores up to four rows of each block.
template <int kSize>
HWY_INLINE void store_rows(const std::array<I32, 8>& columns, std::uint8_t* out,
                           std::ptrdiff_t stride) {
  const I32 left = to_bytes(columns.data());
  if constexpr (kSize == 8) {
    const I32 right = to_bytes(&columns[4]);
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

template <int kSize>
void transform_row(std::span<const Block> blocks, const QuantTable& table, std::uint8_t* samples,
                   std::ptrdiff_t stride) {
  const QuantTable steps = table;  // cannot alias the samples
  for (std::size_t b = 0; b < blocks.size(); b += kBlocksAtOnce) {
    Group group = load_group<kToPairs>(&blocks[b], steps);

    const auto left = pass<kSize, kColumnShift>(group.data(), 0);
    const auto right = pass<kSize, kColumnShift>(&group[4], 0);
    for (int y = 0; y < 8; ++y) group[y] = pack(left[y], right[y]);

    HWY_UNROLL(2)
    for (int y = 0; y < kSize; y += 4) {
      const auto columns = pass<kSize, kRowShift>(transpose_pairs(&group[y]).data(), 128);
      store_rows<kSize>(columns, samples + y * stride + b * kSize, stride);
    }
  }
}

// For the unusual sizes: four outputs of a pass, from `first` on, with no use of symmetry.
template <int kShift>
HWY_INLINE std::array<I32, 4> four_outputs(const I16* pairs, int size, int first, int offset) {
  std::array<I32, 4> out;
  for (int n = 0; n < 4; ++n) {
    const auto& w = kInverseWeights[size][first + n];
    I32 sum = hn::Set(kI32, (offset << kShift) + (1 << (kShift - 1)));
    HWY_UNROLL(4)
    for (int p = 0; p < 4; ++p)
      sum = hn::Add(sum, weigh_pairs(pairs[p], w[kPaired[2 * p]], w[kPaired[2 * p + 1]]));
    out[n] = hn::ShiftRight<kShift>(sum);
  }
  return out;
}

void transform_any_size(std::span<const Block> blocks, const QuantTable& table, int size,
                        std::uint8_t* samples, std::ptrdiff_t stride) {
  for (std::size_t b = 0; b < blocks.size(); b += kBlocksAtOnce) {
    const Group group = load_group<kToPairs>(&blocks[b], table);
    for (int top = 0; top < size; top += 4) {
      const auto left = four_outputs<kColumnShift>(group.data(), size, top, 0);
      const auto right = four_outputs<kColumnShift>(&group[4], size, top, 0);
      Pairs rows;
      for (int y = 0; y < 4; ++y) rows[y] = pack(left[y], right[y]);
      const Pairs pairs = transpose_pairs(rows.data());

      HWY_ALIGN std::array<std::array<std::uint8_t, kBytes>, kLargestSize / 4> squares;
      for (int x = 0; x < size; x += 4) {
        const I32 square = to_bytes(four_outputs<kRowShift>(pairs.data(), size, x, 128).data());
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

// At size 1 only the DC coefficient counts.
void block_means(std::span<const Block> blocks, int step, std::uint8_t* samples) {
  for (const Block& block : blocks) {
    const auto dc = static_cast<std::int16_t>(block[0] * step);
    *samples++ = static_cast<std::uint8_t>(std::clamp(((dc + 4) >> 3) + 128, 0, 255));
  }
}

void inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                 std::uint8_t* samples, std::ptrdiff_t stride) {
  if (size == 8) transform_row<8>(blocks, table, samples, stride);
  if (size == 4) transform_row<4>(blocks, table, samples, stride);
  if (size == 2) transform_row<2>(blocks, table, samples, stride);
  if (size == 1) block_means(blocks, table[0], samples);
  if (8 % size != 0) transform_any_size(blocks, table, size, samples, stride);
}

#endif
}  // namespace huffjpeg::dct::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::dct {

void plain::inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                        std::uint8_t* samples, std::ptrdiff_t stride) {
  const auto& weight = kInverseWeights[size];
  for (const Block& block : blocks) {
    for (int y = 0; y < size; ++y) {
      std::array<int, 8> row{};
      for (int u = 0; u < 8; ++u) {
        unsigned sum = 1 << (kColumnShift - 1);
        for (int v = 0; v < 8; ++v) {
          const int k = kZigzagIndex[8 * v + u];
          sum += weight[y][v] * static_cast<std::int16_t>(block[k] * table[k]);
        }
        row[u] = saturate16(static_cast<int>(sum) >> kColumnShift);
      }
      for (int x = 0; x < size; ++x) {
        unsigned sum = (2 * 128 + 1) << (kRowShift - 1);  // above size 8, it can wrap
        for (int u = 0; u < 8; ++u) sum += weight[x][u] * row[u];
        samples[y * stride + x] =
            static_cast<std::uint8_t>(std::clamp(static_cast<int>(sum) >> kRowShift, 0, 255));
      }
    }
    samples += size;
  }
}

HWY_EXPORT(inverse_dct);
void inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                 std::uint8_t* samples, std::ptrdiff_t stride) {
  assert(blocks.size() % kBlockGroup == 0);
  HWY_DYNAMIC_DISPATCH(inverse_dct)(blocks, table, size, samples, stride);
}

}  // namespace huffjpeg::dct
#endif
