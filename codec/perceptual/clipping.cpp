#include "codec/perceptual/clipping.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "codec/perceptual/luma_correction.h"
#include "dct/forward_dct.h"
#include "dct/inverse_dct.h"
#include "huffman/compiler.h"

namespace huffjpeg::perceptual {
namespace {

constexpr int kOne = 1 << dct::kFractionBits;
constexpr int kWhite = 127 * kOne;
constexpr int kBlack = -128 * kOne;
constexpr int kMaxOvershoot = 64 * kOne;
static_assert(kMaxCorrectedLuma * kOne + kMaxOvershoot <= dct::kMaxSample);

constexpr bool is_white(std::int16_t sample) { return sample > kWhite - kOne / 2; }
constexpr bool is_black(std::int16_t sample) { return sample < kBlack + kOne / 2; }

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

  // Returns 0 if no sample in these columns is white or black, and otherwise 1 + their range.
  int clipped_range(int first, int count) const {
    std::int16_t least = low[first];
    std::int16_t most = high[first];
    for (int x = first; x < first + count; ++x) {
      least = std::min(least, low[x]);
      most = std::max(most, high[x]);
    }
    return is_white(most) || is_black(least) ? 1 + most - least : 0;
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

using Group = std::array<dct::Block, dct::kBlockGroup>;

// inverse_dct() clamps, so it is given the error to transform, which is small.
void aim_at_decoded(std::int16_t* samples, std::ptrdiff_t stride,
                    std::span<const dct::Block> levels, const dct::QuantTable& table) {
  Group error;
  dct::forward_dct(samples, stride, error);
  for (int b = 0; b < dct::kBlockGroup; ++b) {
    for (int k = 0; k < dct::kBlockSize; ++k) {
      const int wanted = (error[b][k] + kOne / 2) >> dct::kFractionBits;
      error[b][k] = static_cast<std::int16_t>(levels[b][k] * table[k] - wanted);
    }
  }
  dct::QuantTable ones;
  ones.fill(1);
  std::array<std::uint8_t, 8 * Extremes::kColumns> errors;
  dct::inverse_dct(error, ones, 8, errors.data(), Extremes::kColumns);

  // Aiming half as far again gets there in fewer rounds.
  const auto beyond = [](int excess) { return std::clamp(excess * 3 / 2, 0, kMaxOvershoot); };
  for (int y = 0; y < 8; ++y) {
    for (int x = 0; x < Extremes::kColumns; ++x) {
      std::int16_t& sample = samples[y * stride + x];
      const int decoded = sample + (errors[y * Extremes::kColumns + x] - 128) * kOne;
      if (is_white(sample)) sample = static_cast<std::int16_t>(kWhite + beyond(decoded - kWhite));
      if (is_black(sample)) sample = static_cast<std::int16_t>(kBlack - beyond(kBlack - decoded));
    }
  }
}

}  // namespace

void overshoot(const LumaBlocks& luma) {
  const dct::QuantTable& table = *luma.table;
  const int half_dc_step = table[0] * kOne / 16 + 1;  // DC is eight times the mean
  const int ringing = std::min((table[1] - 1) * kOne + half_dc_step, kMaxOvershoot);
  for (int first = 0; first < luma.count; first += dct::kBlockGroup) {
    const Extremes extremes(luma.samples + 8 * first, luma.stride);
    if (extremes.clipped_range(0, Extremes::kColumns) == 0) continue;
    for (int b = 0; b < dct::kBlockGroup; ++b) {
      const int range = extremes.clipped_range(8 * b, 8);
      if (range == 0) continue;
      const auto distance = static_cast<std::int16_t>(std::min(half_dc_step + range / 10, ringing));
      push_outwards(luma.samples + 8 * (first + b), luma.stride, distance);
    }
  }
}

void follow_overshoot(const LumaBlocks& luma, std::span<dct::Block> levels,
                      const QuantizeBlocks& quantize) {
  constexpr int kRounds = 2;
  constexpr int kLeastRange = 16 * kOne;  // flatter blocks hardly ring
  for (int first = 0; first < luma.count; first += dct::kBlockGroup) {
    std::int16_t* samples = luma.samples + 8 * first;
    const Extremes extremes(samples, luma.stride);
    if (extremes.clipped_range(0, Extremes::kColumns) < kLeastRange) continue;
    Group trial;
    std::copy_n(&levels[first], trial.size(), trial.begin());
    for (int round = 0; round < kRounds; ++round) {
      aim_at_decoded(samples, luma.stride, trial, *luma.table);
      dct::forward_dct(samples, luma.stride, trial);
      quantize(trial, first);
    }
    for (int b = 0; b < dct::kBlockGroup; ++b) {
      if (extremes.clipped_range(8 * b, 8) >= kLeastRange) levels[first + b] = trial[b];
    }
  }
}

}  // namespace huffjpeg::perceptual
