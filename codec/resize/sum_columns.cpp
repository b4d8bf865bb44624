// Neighboring outputs have different weights, but all rows have the same. So the rows are
// transposed, a stretch at a time: a vector then holds a pair of columns, with a row in each 32-bit
// lane, and one instruction weighs them all. The sums are transposed back.
#include "codec/resize/sum_columns.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "codec/color/formats.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/resize/sum_columns.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::resampling::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR

void sum_columns(std::span<const RowAcross> rows, const Weights& weights, Buffer<std::int16_t>&) {
  for (const RowAcross& row : rows) plain::sum_columns<std::uint8_t>(row, weights, 1, 255);
}

#else
using namespace simd::HWY_NAMESPACE;
using resampling::Weights;

constexpr int kRowsInVector = 4 * kQuads;

// Writes the pairs of columns from `first` up to `end`, each as kVectors vectors.
template <int kVectors>
HWY_INLINE void transpose_in(const RowAcross* rows, int first, int end, std::int16_t* pairs) {
  for (int v = 0; v < kVectors; ++v, rows += kRowsInVector) {
    std::array<const std::uint8_t*, kRowsInVector> in;
    for (int i = 0; i < kRowsInVector; ++i) in[i] = rows[i].in;
    std::int16_t* out = pairs + v * kShorts;
    for (int x = first; x < end; x += 16) {
      const auto load = [&](int i) HWY_ATTR {
        return hn::BitCast(kI16, load_quads([&](int quad) { return in[4 * quad + i] + x; }));
      };
      const auto store = [&](I32 two_pairs) HWY_ATTR {
        hn::Store(widen_lower(hn::BitCast(kU8, two_pairs)), kI16, out);
        hn::Store(widen_upper(hn::BitCast(kU8, two_pairs)), kI16, out + kVectors * kShorts);
        out += 2 * kVectors * kShorts;
      };
      const auto store_four = [&](I16 upper_rows, I16 lower_rows) HWY_ATTR {
        const I32 upper = hn::BitCast(kI32, upper_rows);
        const I32 lower = hn::BitCast(kI32, lower_rows);
        store(hn::InterleaveLower(kI32, upper, lower));
        store(hn::InterleaveUpper(kI32, upper, lower));
      };
      const std::array four{load(0), load(1), load(2), load(3)};
      store_four(hn::InterleaveLower(kI16, four[0], four[1]),
                 hn::InterleaveLower(kI16, four[2], four[3]));
      store_four(hn::InterleaveUpper(kI16, four[0], four[1]),
                 hn::InterleaveUpper(kI16, four[2], four[3]));
    }
  }
}

// Of one output and the next.
struct TwoOutputs {
  std::array<const std::int16_t*, 2> pairs;  // from each one's origin on
  const std::int16_t* weights;
  const std::int16_t* fine_parts;  // if there are any
  std::ptrdiff_t taps;
};

// Each quad of a result has the first output for its four rows, and then the second.
template <int kVectors>
HWY_INLINE void sum_two(const TwoOutputs& two, I16* out) {
  std::array<I32, 2 * kVectors> sums;
  HWY_UNROLL(4)
  for (I32& sum : sums) sum = hn::Zero(kI32);
  const auto add_products = [&](const std::int16_t* weights) HWY_ATTR {
    const std::int16_t* const end = weights + two.taps;
    auto pairs = two.pairs;
    do {
      HWY_UNROLL(4)
      for (int i = 0; i < 2 * kVectors; ++i) {
        const I16 pair = hn::Load(kI16, pairs[i / kVectors]);
        sums[i] =
            hn::Add(sums[i], sum_products(pair, load_pair(weights + i / kVectors * two.taps)));
        pairs[i / kVectors] += kShorts;
      }
    } while ((weights += 2) != end);
  };
  if (two.fine_parts != nullptr) {
    add_products(two.fine_parts);
    HWY_UNROLL(4)
    for (I32& sum : sums) sum = hn::ShiftRight<kFineBits>(sum);
  }
  add_products(two.weights);
  HWY_UNROLL(2)
  for (int v = 0; v < kVectors; ++v)
    out[v] = pack_rounded<kWeightBits>(sums[v], sums[kVectors + v]);
}

// Writes 16 outputs of each row, from what sum_two() gave.
template <int kVectors>
HWY_INLINE void transpose_out(const I16* sums, const RowAcross* rows, int x) {
  for (int v = 0; v < kVectors; ++v, rows += kRowsInVector) {
    const auto four = [&](int i) HWY_ATTR {
      return transpose_fours(pack(sums[2 * i * kVectors + v], sums[(2 * i + 1) * kVectors + v]));
    };
    const std::array fours = {four(0), four(1), four(2), four(3)};
    const auto by_row = transpose_cells<std::int32_t>(fours.data());
    HWY_UNROLL(4)
    for (int i = 0; i < 4; ++i)
      store_quads(hn::BitCast(kU8, by_row[i]),
                  [&](int quad) { return rows[4 * quad + i].out + x; });
  }
}

template <int kVectors>
void sum_some_rows(const RowAcross* rows, const Weights& weights, Buffer<std::int16_t>& scratch) {
  static_assert(Weights::kOutputsAtOnce == 16);
  constexpr int kOutputsInStretch = 192;  // at usual ratios, their pairs stay in the fastest cache
  constexpr int kPerColumn = kVectors * kShorts / 2;
  const std::ptrdiff_t taps = weights.taps();
  const std::int16_t* const all = weights.weights(0);
  const std::int16_t* const fine_parts = weights.is_fine() ? weights.fine_parts(0) : nullptr;
  std::array<I16, kOutputsInStretch / 2 * kVectors> sums;
  for (int left = 0; left < weights.outputs(); left += kOutputsInStretch) {
    const int count = std::min(kOutputsInStretch, round_up(weights.outputs(), 16) - left);
    const int first = weights.origin(left);
    const int end = weights.origin(left + count - 1) + weights.taps();
    scratch.grow(std::int64_t{round_up(end - first, 16)} * kPerColumn);
    std::int16_t* const pairs = scratch.data();
    transpose_in<kVectors>(rows, first, end, pairs);
    const auto pairs_of = [&, origins = weights.origins()](int x) {
      return pairs + (origins[x] - first) * kPerColumn;
    };
    for (int x = left; x < left + count; x += 2) {
      sum_two<kVectors>({{pairs_of(x), pairs_of(x + 1)},
                         all + x * taps,
                         fine_parts != nullptr ? fine_parts + x * taps : nullptr,
                         taps},
                        &sums[(x - left) / 2 * kVectors]);
    }
    for (int x = 0; x < count; x += 16)
      transpose_out<kVectors>(&sums[x / 2 * kVectors], rows, left + x);
  }
}

// Lanes that have no row of their own repeat the last one.
void sum_columns(std::span<const RowAcross> rows, const Weights& weights,
                 Buffer<std::int16_t>& scratch) {
  constexpr std::size_t kAtOnce = std::min(kRowsAcross, 2 * kRowsInVector);
  for (std::size_t top = 0; top < rows.size(); top += kAtOnce) {
    std::array<RowAcross, kAtOnce> some;
    for (std::size_t i = 0; i < kAtOnce; ++i) some[i] = rows[std::min(top + i, rows.size() - 1)];
    if (rows.size() - top <= kRowsInVector) return sum_some_rows<1>(some.data(), weights, scratch);
    sum_some_rows<kAtOnce / kRowsInVector>(some.data(), weights, scratch);
  }
}

#endif
}  // namespace huffjpeg::resampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::resampling {

template <class Sample>
void plain::sum_columns(const RowAcross& row, const Weights& weights, int channels, int most) {
  constexpr int kBits = kWeightBits + kFineBits;
  for (int i = 0; i < weights.outputs() * channels; ++i) {
    const int output = i / channels;
    std::int64_t total = 1 << (kBits - 1);
    for (int x = weights.first(output); x < weights.end(output); ++x) {
      const int tap = x - weights.origin(output);
      const std::int64_t weight = weights.weights(output)[tap] * (1 << kFineBits) +
                                  (weights.is_fine() ? weights.fine_parts(output)[tap] : 0);
      total += weight * sample_at<Sample>(row.in, x * channels + i % channels);
    }
    const auto sample = static_cast<Sample>(std::clamp<std::int64_t>(total >> kBits, 0, most));
    std::memcpy(row.out + i * sizeof sample, &sample, sizeof sample);
  }
}

template void plain::sum_columns<std::uint8_t>(const RowAcross&, const Weights&, int, int);
template void plain::sum_columns<std::uint16_t>(const RowAcross&, const Weights&, int, int);

void sum_columns(std::span<const RowAcross> rows, const Weights& weights,
                 Buffer<std::int16_t>& scratch) {
  HUFFJPEG_KERNEL(sum_columns)(rows, weights, scratch);
}

}  // namespace huffjpeg::resampling
#endif
