#include "codec/perceptual/clipping.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <functional>
#include <numeric>

#include "codec/perceptual/luma_correction.h"
#include "dct/forward_dct.h"
#include "dct/inverse_dct.h"
#include "dct/quantize.h"
#include "huffman/compiler.h"

namespace huffjpeg::perceptual {
namespace {

using dct::kOne;
constexpr int kWhite = 127 * kOne;
constexpr int kBlack = -128 * kOne;
constexpr int kMaxOvershoot = 64 * kOne;
static_assert(kMaxCorrectedLuma * kOne + kMaxOvershoot <= dct::kMaxSample);

constexpr bool is_white(std::int16_t sample) { return sample > kWhite - kOne / 2; }
constexpr bool is_black(std::int16_t sample) { return sample < kBlack + kOne / 2; }

// With a slight tint, some of a pixel's channels are clamped before its luma is.
constexpr std::int16_t kNearlyWhite = kWhite - 5 * kOne;
constexpr std::int16_t kNearlyBlack = kBlack + 5 * kOne;

// Of each column of a group of blocks. The loops are shaped for the compiler to vectorize.
struct Extremes {
  static constexpr int kColumns = 8 * dct::kBlockGroup;

  Extremes(const std::int16_t* samples, std::ptrdiff_t stride) {
    for (int x = 0; x < kColumns; ++x) {
      std::int16_t least = samples[x];
      std::int16_t most = least;
      HWY_UNROLL(8)
      for (int y = 1; y < 8; ++y) {
        least = std::min(least, samples[y * stride + x]);
        most = std::max(most, samples[y * stride + x]);
      }
      low[x] = least;
      high[x] = most;
    }
  }

  // Returns 0 if no sample in these columns is nearly white or black, and otherwise 1 + their
  // range.
  int clipped_range(int first, int count) const {
    std::int16_t least = low[first];
    std::int16_t most = high[first];
    for (int x = first; x < first + count; ++x) {
      least = std::min(least, low[x]);
      most = std::max(most, high[x]);
    }
    return most >= kNearlyWhite || least <= kNearlyBlack ? 1 + most - least : 0;
  }

  std::array<std::int16_t, kColumns> low;
  std::array<std::int16_t, kColumns> high;
};

void push_outwards(std::int16_t* samples, std::ptrdiff_t stride, std::int16_t distance) {
  for (int y = 0; y < 8; ++y) {
    std::array<std::int16_t, 8> row;
    std::memcpy(row.data(), samples + y * stride, sizeof row);
    HWY_UNROLL(1)
    for (std::int16_t& sample : row) {
      const int outwards = int{is_white(sample)} - int{is_black(sample)};
      sample = static_cast<std::int16_t>(sample + outwards * distance);
    }
    std::memcpy(samples + y * stride, row.data(), sizeof row);
  }
}

bool any_rings(const LumaBlocks& luma, int first) {
  return std::ranges::any_of(std::span(luma.rings + first, dct::kBlockGroup), std::identity());
}

}  // namespace

void overshoot(const LumaBlocks& luma) {
  constexpr int kLeastRange = 16 * kOne;  // flatter blocks hardly ring
  const dct::QuantTable& table = *luma.table;
  const int half_dc_step = table[0] * kOne / 16 + 1;  // DC is eight times the mean
  const int ringing = std::min((table[1] - 1) * kOne + half_dc_step, kMaxOvershoot);
  std::fill_n(luma.rings, luma.count, false);
  for (int first = 0; first < luma.count; first += dct::kBlockGroup) {
    const Extremes extremes(luma.samples + 8 * first, luma.stride);
    if (extremes.clipped_range(0, Extremes::kColumns) == 0) continue;
    for (int b = 0; b < dct::kBlockGroup; ++b) {
      const int range = extremes.clipped_range(8 * b, 8);
      if (range == 0) continue;
      luma.rings[first + b] = range >= kLeastRange;
      const auto distance = static_cast<std::int16_t>(std::min(half_dc_step + range / 10, ringing));
      push_outwards(luma.samples + 8 * (first + b), luma.stride, distance);
    }
  }
}

void keep_means(const LumaBlocks& luma, std::span<dct::Block> levels) {
  for (int first = 0; first < luma.count; first += dct::kBlockGroup) {
    if (!any_rings(luma, first)) continue;
    std::array<std::uint8_t, 8 * Extremes::kColumns> decoded;
    dct::inverse_dct(levels.subspan(first, dct::kBlockGroup), *luma.table, 8, decoded.data(),
                     Extremes::kColumns);
    // Of each column: what the decoded samples lack, and how many a change of DC would move.
    // A sample near white or black may have been clamped before, so going past it is no error.
    // The loop has no branch, so that it is vectorized.
    std::array<std::int16_t, Extremes::kColumns> lack{};
    std::array<std::int16_t, Extremes::kColumns> movable{};
    for (int y = 0; y < 8; ++y) {
      std::array<std::int16_t, Extremes::kColumns> aims;
      std::ranges::transform(std::span(luma.samples + y * luma.stride + 8 * first, aims.size()),
                             aims.begin(), [](std::int16_t wanted) {
                               return std::min<std::int16_t>(std::max<std::int16_t>(wanted, kBlack),
                                                             kWhite);
                             });
      const std::uint8_t* got = &decoded[y * Extremes::kColumns];
      for (int x = 0; x < Extremes::kColumns; ++x) {
        const auto error = static_cast<std::int16_t>(aims[x] - kBlack - got[x] * kOne);
        const int counts = (int{aims[x] < kNearlyWhite} | int{error > 0}) &
                           (int{aims[x] > kNearlyBlack} | int{error < 0});
        lack[x] = static_cast<std::int16_t>(lack[x] + (-counts & error));
        movable[x] = static_cast<std::int16_t>(movable[x] + counts);
      }
    }
    for (int b = 0; b < dct::kBlockGroup; ++b) {
      if (!luma.rings[first + b]) continue;
      constexpr int kFewestMovable = 16;  // clamped samples come free as DC moves
      const auto sum = [b](const auto& columns) {
        return std::accumulate(&columns[8 * b], &columns[8 * b] + 8, 0);
      };
      const int by_a_step = std::max(sum(movable), kFewestMovable) * (*luma.table)[0] * kOne / 8;
      const int steps = (sum(lack) + (sum(lack) < 0 ? -by_a_step : by_a_step) / 2) / by_a_step;
      std::int16_t& dc = levels[first + b][0];
      dc = static_cast<std::int16_t>(
          std::clamp(dc + steps, -dct::kMaxQuantized, dct::kMaxQuantized));
    }
  }
}

}  // namespace huffjpeg::perceptual
