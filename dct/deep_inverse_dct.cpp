// The inverse DCT for samples of 16 bits.
#include <algorithm>

#include "dct/inverse_dct.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dct/deep_inverse_dct.cpp"
#include <hwy/foreach_target.h>

#include "dct/inverse_pass-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::dct::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::deep_inverse_dct;
#else

// From eight columns of four rows to those rows.
HWY_INLINE Pairs to_rows(const std::array<I32, 8>& columns) {
  Pairs pairs;  // vector p has columns 2p and 2p + 1 of each row
  for (int p = 0; p < 2; ++p) {
    const I16 even = pack(columns[2 * p], columns[2 * p + 4]);
    const I16 odd = pack(columns[2 * p + 1], columns[2 * p + 5]);
    pairs[p] = hn::InterleaveLower(kI16, even, odd);
    pairs[p + 2] = hn::InterleaveUpper(kI16, even, odd);
  }
  return transpose_cells<std::int32_t>(pairs.data());
}

// The first pass's results can have more than 16 bits. So the second takes their low bytes and the
// rest apart, and adds up the two.
void deep_inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                      int precision, std::uint16_t* samples, std::ptrdiff_t stride) {
  if (size != 8) return plain::deep_inverse_dct(blocks, table, size, precision, samples, stride);
  const int down = kColumnShift + bits_given_up(precision);
  const int across = kRowShift - bits_given_up(precision);
  const I16 middle = hn::Set(kI16, static_cast<std::int16_t>(1 << (precision - 1)));
  const I16 most = hn::Set(kI16, static_cast<std::int16_t>((1 << precision) - 1));
  const Group steps = woven_steps(table);
  for (std::size_t b = 0; b < blocks.size(); b += kBlocksAtOnce) {
    Group group = load_group<kWeave>(blocks[b].data());
    for (int i = 0; i < 8; ++i) group[i] = pair_neighbors(hn::Mul(group[i], steps[i]));
    const auto left = pass<8>(group.data(), bias(down, 0));
    const auto right = pass<8>(&group[4], bias(down, 0));
    for (int top = 0; top < 8; top += 4) {
      Pairs high;
      Pairs low;
      for (int y = 0; y < 4; ++y) {
        const I32 first = hn::ShiftRightSame(left[top + y], down);
        const I32 second = hn::ShiftRightSame(right[top + y], down);
        high[y] = pack_shifted<8>(first, second);
        low[y] = pack(hn::And(first, hn::Set(kI32, 255)), hn::And(second, hn::Set(kI32, 255)));
      }
      auto columns = pass<8>(transpose_pairs(high.data()).data(), hn::Zero(kI32));
      const auto fine = pass<8>(transpose_pairs(low.data()).data(), bias(across, 0));
      for (int x = 0; x < 8; ++x)
        columns[x] = hn::ShiftRightSame(hn::Add(hn::ShiftLeft<8>(columns[x]), fine[x]), across);
      const Pairs rows = to_rows(columns);
      for (int y = 0; y < 4; ++y) {
        const I16 row = hn::Min(hn::Max(hn::SaturatedAdd(rows[y], middle), hn::Zero(kI16)), most);
        hn::StoreU(hn::BitCast(kU16, row), kU16, samples + (top + y) * stride + 8 * b);
      }
    }
  }
}

#endif
}  // namespace huffjpeg::dct::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::dct {
namespace {

// Unsigned, so that the sums of a corrupt file may wrap.
using Line = std::array<std::uint32_t, kLargestSize>;

// One pass. Most frequencies are zero, and are skipped.
template <class Frequency>
Line transform(int size, int shift, const Frequency& frequency) {
  Line sums;
  sums.fill(1U << (shift - 1));
  for (int k = 0; k < 8; ++k) {
    const std::uint32_t value = frequency(k);
    if (value == 0) continue;
    for (int n = 0; n < size; ++n) sums[n] += kInverseWeights[size][n][k] * value;
  }
  for (int n = 0; n < size; ++n)
    sums[n] = static_cast<std::uint32_t>(static_cast<std::int32_t>(sums[n]) >> shift);
  return sums;
}

}  // namespace

void plain::deep_inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                             int precision, std::uint16_t* samples, std::ptrdiff_t stride) {
  const int given_up = bits_given_up(precision);
  const int column_shift = kColumnShift + merging_shift(size) + given_up;
  const int row_shift = kRowShift + merging_shift(size) - given_up;
  const int middle = 1 << (precision - 1);

  for (const Block& block : blocks) {
    std::array<Line, 8> columns;
    for (int u = 0; u < 8; ++u) {
      columns[u] = transform(size, column_shift, [&](int v) {
        const int k = kZigzagIndex[8 * v + u];
        return static_cast<std::uint32_t>(static_cast<std::int16_t>(block[k] * table[k]));
      });
    }
    for (int y = 0; y < size; ++y) {
      const Line row = transform(size, row_shift, [&](int u) { return columns[u][y]; });
      for (int x = 0; x < size; ++x)
        samples[y * stride + x] = static_cast<std::uint16_t>(
            std::clamp(static_cast<std::int32_t>(row[x]) + middle, 0, 2 * middle - 1));
    }
    samples += size;
  }
}

void deep_inverse_dct(std::span<const Block> blocks, const QuantTable& table, int size,
                      int precision, std::uint16_t* samples, std::ptrdiff_t stride) {
  HUFFJPEG_KERNEL(deep_inverse_dct)(blocks, table, size, precision, samples, stride);
}

}  // namespace huffjpeg::dct
#endif
