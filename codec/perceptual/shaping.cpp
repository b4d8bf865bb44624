#include "codec/perceptual/shaping.h"

#include <algorithm>

#include "codec/perceptual/logarithm.h"
#include "dct/forward_dct.h"

namespace huffjpeg::perceptual {
namespace {

// These were chosen one at a time, on a third of the model's images. None is sharp: half or twice
// as much moves the bytes by about 0.2%.
constexpr std::array kScaleWeights = {1.0F, 2.0F, 6.0F};
// The square of the detail, in levels, that begins to hide errors.
constexpr float kHalfMasking = 64;
constexpr float kMaskingPower = 0.7F;
// All the coefficients move at once, so each may go only a share of the way, and a round mostly
// keeps the aims of those before it.
constexpr int kRounds = 3;
constexpr float kShare = 0.5F;
constexpr float kKept = 0.65F;

// Light grows about as the square of a sample's distance from this.
constexpr float kNoLight = -128 - 16;

constexpr int kRowStride = 8 * Tile::kMostAcross;  // of `decoded` and `pull`
constexpr float kPullScale = 4;                    // which gives the DCT two more bits

// The share of each frequency's energy that is left at each scale.
constexpr auto kGains = [] {
  std::array<std::array<double, 8>, 3> of_row{};
  for (int u = 0; u < 8; ++u) {
    std::array<double, 8 + 2 * 5> wave{};
    for (int x = 0; x < 8; ++x) wave[5 + x] = dct::forward_weight(u, x) / 8192.0;
    for (int scale = 0; scale < 3; ++scale) {
      const std::array before = wave;
      for (const double value : before) of_row[scale][u] += value * value / 8;
      for (int x = 2, reach = scale + 1; x < 16 && scale < 2; ++x)
        wave[x] = (before[x - reach] + 2 * before[x] + before[x + reach]) / 4;
    }
  }
  std::array<Spectrum, 3> gains{};
  for (int i = 0; i < 3 * dct::kBlockSize; ++i) {
    const int at = dct::kNaturalIndex[i % 64];
    gains[i / 64][i % 64] = static_cast<float>(of_row[i / 64][at % 8] * of_row[i / 64][at / 8]);
  }
  return gains;
}();

// In two loops, since g++ does not vectorize the one.
void narrow(std::span<float> values, float limit, std::int16_t* out) {
  for (float& value : values) value = std::min(std::max(value, -limit), limit);
  for (const float value : values) *out++ = static_cast<std::int16_t>(value);
}

std::span<dct::Block> padded_row(const Tile& tile, int y) {
  return {tile.blocks + y * tile.pitch, round_up<std::size_t>(tile.across, dct::kBlockGroup)};
}

}  // namespace

void Shaper::prepare() { memory_.fill_with_zeros(1); }

// The filter [1 2 1] / 4 both ways, with its taps so far apart. `out` may be `in`.
void Shaper::blur(const Plane& in, int distance, Outside outside, Plane& out) {
  const int width = width_;
  Plane& between = memory_[0].between_passes;
  for (int y = 0; y < height_; ++y) {
    const auto row = [&](int at) { return &in[std::clamp(at, 0, height_ - 1) * width]; };
    const auto tap = [&](int at) {
      return outside == Outside::zero && (at < 0 || at >= height_) ? 0.0F : 0.25F;
    };
    const float* above = row(y - distance);
    const float* own = row(y);
    const float* below = row(y + distance);
    const float of_above = tap(y - distance);
    const float of_below = tap(y + distance);
    for (int x = 0; x < width; ++x)
      between[y * width + x] = 0.5F * own[x] + of_above * above[x] + of_below * below[x];
  }
  for (int y = 0; y < height_; ++y) {
    const float* row = &between[y * width];
    float* to = &out[y * width];
    const auto set = [&](int x, int left, int right) {
      to[x] = 0.5F * row[x] + 0.25F * (row[left] + row[right]);
    };
    for (int x = distance; x < width - distance; ++x) set(x, x - distance, x + distance);
    for (int x = 0; x < distance; ++x) {
      set(x, 0, std::min(x + distance, width - 1));
      set(width - 1 - x, std::max(width - 1 - x - distance, 0), width - 1);
    }
  }
}

void Shaper::weigh_pixels(const Tile& tile) {
  Memory& m = memory_[0];
  const int count = width_ * height_;
  for (int y = 0; y < height_; ++y) {
    const std::int16_t* row = tile.samples + y * tile.stride;
    std::transform(row, row + width_, &m.source[0][y * width_], [](std::int16_t sample) {
      return std::min(std::max(static_cast<float>(sample) / dct::kOne, -128.0F), 127.0F);
    });
  }
  for (int scale = 0; scale < kScales; ++scale) {
    Plane& weights = m.weights[scale];
    Plane& coarser = scale + 1 < kScales ? m.source[scale + 1] : weights;
    blur(m.source[scale], 1 << scale, Outside::edge, coarser);
    for (int i = 0; i < count; ++i) {
      const float detail = m.source[scale][i] - coarser[i];
      weights[i] = detail * detail;
    }
    for (int distance = 1; distance <= 2 << scale; distance *= 2)
      blur(weights, distance, Outside::edge, weights);
    for (int i = 0; i < count; ++i) {
      weights[i] = kScaleWeights[scale] *
                   rough_exp2(-kMaskingPower * rough_log2(1 + weights[i] / kHalfMasking));
    }
    for (int b = 0; b < tile.across * tile.down; ++b) {
      const float* corner = &weights[8 * (b / tile.across * width_ + b % tile.across)];
      std::array<float, 8> columns{};
      for (int y = 0; y < 8; ++y) {
        for (int x = 0; x < 8; ++x) columns[x] += corner[y * width_ + x];
      }
      float sum = 0;
      for (const float column : columns) sum += column;
      m.block_weights[b][scale] = sum / dct::kBlockSize;
    }
  }
}

// Leaves in errors[0] how each pixel's rise would lessen the weighted squares. The eye blurs light
// and not levels, so texture that is lost also counts as the darkening that it is.
void Shaper::find_pull(const Tile& tile, const dct::QuantTable& table) {
  Memory& m = memory_[0];
  const int width = width_;
  for (int y = 0; y < height_; ++y) {
    if (y % 8 == 0)
      dct::inverse_dct(padded_row(tile, y / 8), table, 8, m.decoded.data(), kRowStride);
    for (int x = 0; x < width; ++x) {
      const float wanted = m.source[0][y * width + x];
      const auto got = static_cast<float>(m.decoded[y % 8 * kRowStride + x] - 128);
      m.errors[0][y * width + x] = wanted - got;
      m.errors[1][y * width + x] = (wanted - got) * ((wanted + got) / 2 - kNoLight);
    }
  }
  auto& [fine, middle, coarse] = m.errors;
  blur(middle, 1, Outside::zero, middle);
  blur(middle, 2, Outside::zero, coarse);
  const int count = width * height_;
  const auto weighed = [&](int scale, int i) {
    return m.weights[scale][i] * m.errors[scale][i] / (m.source[scale][i] - kNoLight);
  };
  for (int i = 0; i < count; ++i) coarse[i] = weighed(2, i);
  blur(coarse, 2, Outside::zero, coarse);
  for (int i = 0; i < count; ++i) middle[i] = weighed(1, i) + coarse[i];
  blur(middle, 1, Outside::zero, middle);
  for (int i = 0; i < count; ++i) fine[i] = m.weights[0][i] * fine[i] + middle[i];
}

// One step of Newton's method for each coefficient of a row of blocks.
void Shaper::aim(const Tile& tile, const dct::QuantTable& table, int y, float kept) {
  Memory& m = memory_[0];
  const auto weights_of = [&](int b) { return m.block_weights[y * tile.across + b]; };
  const auto curvature = [](const std::array<float, kScales>& weights, int k) {
    return weights[0] * kGains[0][k] + weights[1] * kGains[1][k] + weights[2] * kGains[2][k];
  };
  for (int row = 0; row < 8; ++row) {
    const std::span pull(&m.errors[0][(8 * y + row) * width_], width_);
    for (int b = 0; b < tile.across; ++b) {
      const float scale = kPullScale * dct::kOne / curvature(weights_of(b), 0);
      for (int x = 0; x < 8; ++x) pull[8 * b + x] *= scale;
    }
    narrow(pull, dct::kMaxSample, &m.pull[row * kRowStride]);
  }
  const std::span blocks = padded_row(tile, y);
  dct::forward_dct(m.pull.data(), kRowStride, std::span(m.slopes).first(blocks.size()));
  Spectrum steps;
  for (int k = 0; k < dct::kBlockSize; ++k) steps[k] = static_cast<float>(table[k] * dct::kOne);
  for (int b = 0; b < tile.across; ++b) {
    const dct::Block& exact = m.exact[y * tile.across + b];
    Spectrum& shifts = m.shifts[y * tile.across + b];
    const std::array weights = weights_of(b);
    const float scale = curvature(weights, 0) / kPullScale;
    Spectrum aims;
    for (int k = 0; k < dct::kBlockSize; ++k) {
      const float best = blocks[b][k] * steps[k] + m.slopes[b][k] * scale / curvature(weights, k);
      shifts[k] = kept * shifts[k] + (1 - kept) * (best - exact[k]);
      aims[k] = exact[k] + kShare * std::min(std::max(shifts[k], -steps[k]), steps[k]);
    }
    narrow(aims, INT16_MAX, blocks[b].data());
  }
}

void Shaper::shape(const Tile& tile, const dct::QuantTable& table,
                   FunctionRef<void()> choose_levels) {
  width_ = 8 * tile.across;
  height_ = 8 * tile.down;
  weigh_pixels(tile);
  for (int y = 0; y < tile.down; ++y)
    std::copy_n(tile.blocks + y * tile.pitch, tile.across, &memory_[0].exact[y * tile.across]);
  choose_levels();
  for (int round = 0; round < kRounds; ++round) {
    find_pull(tile, table);
    for (int y = 0; y < tile.down; ++y) aim(tile, table, y, round == 0 ? 0 : kKept);
    choose_levels();
  }
}

}  // namespace huffjpeg::perceptual
