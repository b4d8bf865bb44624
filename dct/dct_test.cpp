#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <vector>

#include "dct/forward_dct.h"
#include "dct/inverse_dct.h"
#include "dct/quantize.h"
#include "dct/turn_blocks.h"
#include "huffman/each_target.h"

namespace huffjpeg::dct {
namespace {

using Real = std::array<double, kBlockSize>;  // row by row

// T.81 A.3.3 as written.
Real exact_dct(const Real& in, bool inverse) {
  static const Real kBasis = [] {
    Real basis{};
    for (int k = 0; k < 8; ++k) {
      for (int n = 0; n < 8; ++n) {
        basis[8 * k + n] =
            std::cos((2 * n + 1) * k * std::numbers::pi / 16) * (k == 0 ? std::sqrt(0.125) : 0.5);
      }
    }
    return basis;
  }();
  Real data = in;
  for (int pass = 0; pass < 2; ++pass) {
    Real out{};
    for (int i = 0; i < kBlockSize; ++i) {
      for (int j = 0; j < 8; ++j) {
        out[i] += kBasis[inverse ? 8 * j + i / 8 : i / 8 * 8 + j] * data[i % 8 * 8 + j];
      }
    }
    data = out;
  }
  return data;
}

QuantTable uniform_table(int step) {
  QuantTable table{};
  table.fill(static_cast<std::uint16_t>(step));
  return table;
}

std::vector<Block> random_blocks(std::mt19937& random, int count, int limit) {
  std::uniform_int_distribution<int> value(-limit, limit);
  std::vector<Block> blocks(count);
  for (Block& block : blocks) {
    for (auto& coefficient : block) coefficient = static_cast<std::int16_t>(value(random));
  }
  return blocks;
}

TEST(Zigzag, FollowsFigureA6) {
  const std::array<int, 16> first_rows = {0, 1, 5, 6, 14, 15, 27, 28, 2, 4, 7, 13, 16, 26, 29, 42};
  for (int i = 0; i < 16; ++i) EXPECT_EQ(kZigzagIndex[i], first_rows[i]);
  EXPECT_EQ(kZigzagIndex[56], 35);
  EXPECT_EQ(kZigzagIndex[63], 63);
}

// IEEE 1180 compares outputs in -256..255, and ours are clamped to 8 bits. So each block is
// also transformed with its samples moved by 128 each way, which is exact, and the results
// joined.
std::array<int, kBlockSize> nine_bit_inverse(const Block& block) {
  std::array<Block, kBlockGroup> group = {block, block, block, block};
  group[0][0] = static_cast<std::int16_t>(block[0] + 1024);
  group[1][0] = static_cast<std::int16_t>(block[0] - 1024);
  std::array<std::uint8_t, 256> samples{};
  inverse_dct(group, uniform_table(1), 8, samples.data(), 32);
  std::array<int, kBlockSize> out{};
  for (int i = 0; i < kBlockSize; ++i) {
    const int low = samples[i / 8 * 32 + i % 8];
    const int middle = samples[i / 8 * 32 + 16 + i % 8];
    const int high = samples[i / 8 * 32 + 8 + i % 8];
    out[i] = middle < 128 ? low - 256 : high;
  }
  return out;
}

TEST(InverseDct, PassesIeee1180) {
  constexpr int kTrials = 10000;
  for (const auto& [low, high] : {std::pair{256, 255}, {5, 5}, {300, 300}}) {
    for (const int sign : {1, -1}) {
      std::uint32_t seed = 1;  // the procedure's own generator
      Real error_sum{};
      Real square_sum{};
      for (int trial = 0; trial < kTrials; ++trial) {
        Real samples{};
        for (double& sample : samples) {
          seed = seed * 1103515245 + 12345;
          const double unit = (seed & 0x7FFFFFFE) / double{0x7FFFFFFF};
          sample = sign * (static_cast<int>(unit * (low + high + 1)) - low);
        }
        Real coefficients = exact_dct(samples, false);
        Block block{};
        for (int i = 0; i < kBlockSize; ++i) {
          coefficients[i] = std::clamp(std::round(coefficients[i]), -2048.0, 2047.0);
          block[kZigzagIndex[i]] = static_cast<std::int16_t>(coefficients[i]);
        }
        const Real expected = exact_dct(coefficients, true);
        const auto actual = nine_bit_inverse(block);
        for (int i = 0; i < kBlockSize; ++i) {
          const double error = actual[i] - std::clamp(std::round(expected[i]), -256.0, 255.0);
          ASSERT_LE(std::abs(error), 1);
          error_sum[i] += error / kTrials;
          square_sum[i] += error * error / kTrials;
        }
      }
      double mean_error = 0;
      double mean_square = 0;
      for (int i = 0; i < kBlockSize; ++i) {
        EXPECT_LE(std::abs(error_sum[i]), 0.015);
        EXPECT_LE(square_sum[i], 0.06);
        mean_error += error_sum[i] / kBlockSize;
        mean_square += square_sum[i] / kBlockSize;
      }
      EXPECT_LE(std::abs(mean_error), 0.0015);
      EXPECT_LE(mean_square, 0.02);
    }
  }
  EXPECT_EQ(nine_bit_inverse(Block{}), (std::array<int, kBlockSize>{}));
}

std::vector<Block> woven(const std::vector<Block>& blocks) {
  std::vector<Block> out(blocks.size());
  for (int b = 0; b < std::ssize(blocks); ++b) {
    for (int k = 0; k < kBlockSize; ++k) {
      const int at = start_of_block(b, Order::woven) + offset_in_block(k, Order::woven);
      out[at / kBlockSize][at % kBlockSize] = blocks[b][k];
    }
  }
  return out;
}

TEST(InverseDct, EveryTargetEqualsThePlainTwinEvenOnOverflow) {
  std::mt19937 random(1);
  for (const int limit : {3, 40, 1023, 32767}) {
    auto blocks = random_blocks(random, 64, limit);
    // Groups with no AC coefficients take a path of their own.
    for (int b = 4; b < 20; ++b) std::fill(blocks[b].begin() + 1, blocks[b].end(), std::int16_t{0});
    const QuantTable table = standard_quant_table(Channel::luma, 90);
    for (int size = 1; size <= kLargestSize; ++size) {
      const auto samples = [&](auto kernel) {
        constexpr int kStride = 1100;
        std::vector<std::uint8_t> all(kLargestSize * kStride);
        kernel(blocks, table, size, all.data(), kStride);
        for (int y = 0; y < size; ++y) std::fill_n(&all[y * kStride + 64 * size], 3, 0);
        return all;
      };
      const auto expected = samples(plain::inverse_dct);
      for_each_target([&] {
        const auto actual = samples(inverse_dct);
        EXPECT_EQ(actual, expected) << "size " << size << ", limit " << limit;

        std::vector<Block> used = woven(blocks);
        const auto from_woven = [&](const auto&, auto... rest) {
          inverse_dct_of_woven(used, rest...);
        };
        EXPECT_EQ(samples(from_woven), expected) << "size " << size << ", limit " << limit;
        EXPECT_EQ(used == std::vector<Block>(used.size()), size > 1);
        EXPECT_EQ(used[0][0], 0);
      });
    }
  }
}

TEST(DeepInverseDct, EveryTargetEqualsThePlainTwinEvenOnOverflow) {
  std::mt19937 random(3);
  const QuantTable table = standard_quant_table(Channel::luma, 90);
  for (const int limit : {3, 40, 1023, 32767}) {
    const auto blocks = random_blocks(random, 64, limit);
    for (const int precision : {8, 12}) {
      const auto samples = [&](auto kernel) {
        constexpr int kStride = 520;
        std::vector<std::uint16_t> all(8 * kStride);
        kernel(blocks, table, 8, precision, all.data(), kStride);
        return all;
      };
      const auto expected = samples(plain::deep_inverse_dct);
      for_each_target([&] { EXPECT_EQ(samples(deep_inverse_dct), expected) << limit; });
    }
  }
}

TEST(TurnBlocks, EveryTargetTurnsTheSamplesThatTheDefinitionGives) {
  std::mt19937 random(4);
  const auto blocks = random_blocks(random, 8, 1023);
  const auto samples_of = [](const Block& block) {
    Real coefficients{};
    for (int k = 0; k < kBlockSize; ++k) coefficients[kNaturalIndex[k]] = block[k];
    return exact_dct(coefficients, true);
  };
  for (int turn = 0; turn < 8; ++turn) {
    for_each_target([&] {
      auto turned = blocks;
      turn_blocks(turned, (turn & 4) != 0, (turn & 2) != 0, (turn & 1) != 0);
      for (std::size_t b = 0; b < blocks.size(); ++b) {
        const Real before = samples_of(blocks[b]);
        const Real after = samples_of(turned[b]);
        for (int i = 0; i < kBlockSize; ++i) {
          const int x = (turn & 2) != 0 ? 7 - i % 8 : i % 8;
          const int y = (turn & 1) != 0 ? 7 - i / 8 : i / 8;
          ASSERT_NEAR(after[i], before[(turn & 4) != 0 ? 8 * x + y : 8 * y + x], 1e-6) << turn;
        }
      }
    });
  }
}

// The blocks that drive each frequency hardest, side by side, then random ones.
std::vector<std::int16_t> extreme_samples(std::ptrdiff_t stride) {
  std::mt19937 random(2);
  std::vector<std::int16_t> samples(8 * stride);
  for (int y = 0; y < 8; ++y) {
    for (int x = 0; x < stride; ++x) {
      const int b = x / 8;
      const int weight = forward_weight(b / 8 % 8, y) * forward_weight(b % 8, x % 8);
      const int noise = static_cast<int>(random() % (2 * kMaxSample)) - kMaxSample;
      const int extreme = (weight > 0) == (b < 64) ? kMaxSample : -kMaxSample;
      samples[y * stride + x] = static_cast<std::int16_t>(b < 128 ? extreme : noise);
    }
  }
  return samples;
}

TEST(ForwardDct, IsWithinAQuarterLevelOfTheDefinitionUpToTheLargestSample) {
  constexpr std::ptrdiff_t kStride = 2048;
  const auto samples = extreme_samples(kStride);
  std::vector<Block> expected(kStride / 8);
  plain::forward_dct(samples.data(), kStride, expected);
  for (std::size_t b = 0; b < expected.size(); ++b) {
    Real in{};
    for (int i = 0; i < kBlockSize; ++i) in[i] = samples[i / 8 * kStride + 8 * b + i % 8];
    const Real exact = exact_dct(in, false);
    for (int i = 0; i < kBlockSize; ++i) ASSERT_NEAR(expected[b][kZigzagIndex[i]], exact[i], 4);
  }
  for_each_target([&] {
    std::vector<Block> actual(expected.size());
    forward_dct(samples.data(), kStride, actual);
    EXPECT_EQ(actual, expected);
  });
}

TEST(Quantize, EveryTargetDividesExactlyByEveryStep) {
  constexpr int kLargest = 1024 << kFractionBits;
  std::vector<Block> values(2 * kLargest / 64);
  for (int i = 0; i < 2 * kLargest; ++i)
    values[i / 64][i % 64] = static_cast<std::int16_t>(i - kLargest);
  std::vector<int> steps = {2047, 2048, 2049, 8192, 65535};
  for (int step = 1; step < 2047; step += step < 256 ? 1 : 37) steps.push_back(step);
  for (const int step : steps) {
    const Divisors divisors(uniform_table(step));
    auto expected = values;
    plain::quantize(expected, divisors);
    for (int i = 0; i < 2 * kLargest; i += 97) {
      // The nearest multiple of the step, and of two the one further from zero.
      const int value = i - kLargest;
      const int excess = (expected[i / 64][i % 64] * 16 * step - value) * (value < 0 ? -1 : 1);
      ASSERT_TRUE(excess > -8 * step && excess <= 8 * step) << value << " by " << step;
    }
    for_each_target([&] {
      auto actual = values;
      quantize(actual, divisors);
      ASSERT_EQ(actual, expected) << "step " << step;
    });
  }
}

TEST(Quantize, QualityScalesTheStandardTableWithinEightBits) {
  EXPECT_EQ(standard_quant_table(Channel::luma, 50)[63], 99);
  EXPECT_EQ(standard_quant_table(Channel::luma, 75)[0], 8);
  EXPECT_EQ(standard_quant_table(Channel::chroma, 100), uniform_table(1));
  EXPECT_EQ(standard_quant_table(Channel::chroma, 1), uniform_table(255));
}

}  // namespace
}  // namespace huffjpeg::dct
