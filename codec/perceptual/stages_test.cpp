// Each perceptual stage on its own. visual_quality_test.cpp tests what they make together.
#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <random>
#include <vector>

#include "codec/perceptual/activity.h"
#include "codec/perceptual/halving.h"
#include "codec/perceptual/luma_correction.h"
#include "codec/perceptual/pruning.h"
#include "codec/perceptual/shaping.h"
#include "codec/perceptual/subsampling.h"
#include "codec/perceptual/trellis.h"
#include "dct/forward_dct.h"
#include "huffman/each_target.h"

namespace huffjpeg::perceptual {
namespace {

const Prices& prices() { return Prices::typical(dct::Channel::luma); }
Steps luma_steps(double quality) { return {balanced_model(), 0, quality, {2, 2}}; }

Rounder rounder_for(const Steps& steps) {
  Rounder rounder;
  rounder.prepare(steps);
  return rounder;
}

void round_and_prune(std::span<dct::Block> blocks, const BlockWeight* weights, const Steps& steps) {
  std::vector<Worths> worths(blocks.size() + kPrunedAtOnce);
  rounder_for(steps).round(blocks, weights, worths.data());
  prune(blocks, worths.data(), RunPrices(prices()));
}

// About `count` coefficients are set, to within `limit`.
std::vector<dct::Block> random_blocks(int count, int limit) {
  std::mt19937 random(count + limit);
  std::vector<dct::Block> blocks(100);
  for (dct::Block& block : blocks) {
    for (int i = 0; i < count; ++i) {
      block[random() % 64] =
          static_cast<std::int16_t>(static_cast<int>(random() % (2 * limit)) - limit);
    }
  }
  return blocks;
}

double cost(const dct::Block& block, const dct::Block& levels, const Steps& steps) {
  double total = 0;
  int last = 0;
  const Targets targets(block, steps, {});
  for (int k = 1; k < dct::kBlockSize; ++k) {
    const double error = std::copysign(targets.magnitudes[k], block[k]) - levels[k];
    total += targets.weights[k] * error * error;
    if (levels[k] == 0) continue;
    total += prices().level(k - last - 1, std::abs(levels[k]));
    last = k;
  }
  return total + prices().end(last);
}

// Tries 0, the nearest level and the one below, at every position from `k` on.
double least_cost(const dct::Block& block, dct::Block& levels, int k, const Steps& steps) {
  while (k < dct::kBlockSize && block[k] == 0) ++k;
  if (k == dct::kBlockSize) return cost(block, levels, steps);
  const long nearest =
      std::lround(std::copysign(Targets(block, steps, {}).magnitudes[k], block[k]));
  double least = HUGE_VAL;
  for (const long level : {0L, nearest, nearest + (nearest < 0 ? 1 : -1)}) {
    levels[k] = static_cast<std::int16_t>(level);
    least = std::min(least, least_cost(block, levels, k + 1, steps));
  }
  return least;
}

TEST(Logarithm, IsCloseToTheCLibrarys) {
  for (int i = -400; i < 400; ++i) {
    const float x = static_cast<float>(i) / 37;
    EXPECT_NEAR(std::log2(fine_exp2(x)), x, 0.015);
    EXPECT_NEAR(fine_log2(std::exp2(x)), x, 0.01);
    EXPECT_NEAR(rough_log2(std::exp2(x)), x, 0.09);
  }
}

using EachModel = testing::TestWithParam<Model>;
INSTANTIATE_TEST_SUITE_P(Efforts, EachModel, testing::Values(balanced_model(), best_model()));

TEST_P(EachModel, StepsNeverGrowWithQualityAndEndAtOneUnlessSubsampled) {
  for (int component = 0; component < 3; ++component) {
    for (const Sampling sampling : {Sampling{1, 1}, Sampling{2, 1}, Sampling{2, 2}}) {
      dct::QuantTable before{};
      before.fill(255);
      for (int quality = 1; quality <= 100; ++quality) {
        const dct::QuantTable table = Steps(GetParam(), component, quality, sampling).table;
        ASSERT_TRUE(std::ranges::equal(table, before, std::less_equal<>())) << quality;
        before = table;
      }
      EXPECT_EQ(std::ranges::count(before, 1), component > 0 && sampling.horizontal > 1 ? 0 : 64);
    }
  }
}

TEST(Prices, FollowTableK5) {
  EXPECT_EQ(prices().level(0, 1), 2 + 1);
  EXPECT_EQ(prices().level(1, 3), 5 + 2);
  EXPECT_EQ(prices().level(16, 1), 11 + 2 + 1);
  EXPECT_EQ(prices().end(62), 4);
  EXPECT_EQ(prices().end(63), 0);
}

TEST(Activity, EveryTargetMatchesThePlainTwin) {
  const Steps steps = luma_steps(95);
  for (const int limit : {300, 20000}) {
    const std::vector blocks = random_blocks(64, limit);
    std::vector<Activity> expected(blocks.size());
    plain::measure_activity(blocks, steps.masking_scale, expected.data());
    for_each_target([&] {
      std::vector<Activity> sums(blocks.size());
      measure_activity(blocks, steps.masking_scale, sums.data());
      EXPECT_TRUE(sums == expected);
    });
  }
}

TEST(Rounding, AndPruningMatchTheirPlainTwinsOnEveryTarget) {
  for (const Steps& steps :
       {luma_steps(1), luma_steps(75), luma_steps(100), Steps(balanced_model(), 1, 90, {2, 2})}) {
    const Rounder rounder = rounder_for(steps);
    for (const auto& [count, limit] : {std::pair{64, 600}, {5, 600}, {12, 400}, {64, 20000}}) {
      const std::vector blocks = random_blocks(count, limit);
      std::vector<BlockWeight> weights(blocks.size());
      for (std::size_t b = 0; b < blocks.size(); ++b)
        weights[b] = {static_cast<float>(b % 13) / 2 - 3, static_cast<float>(b % 7) - 3};
      std::vector rounded = blocks;
      std::vector<Worths> their_worths(blocks.size() + kPrunedAtOnce);
      rounder.round_plainly(rounded, weights.data(), their_worths.data());
      std::vector pruned = rounded;
      plain::prune(pruned, their_worths.data(), RunPrices(prices()));

      for_each_target([&] {
        std::vector levels = blocks;
        std::vector<Worths> worths(their_worths.size());
        rounder.round(levels, weights.data(), worths.data());
        ASSERT_TRUE(levels == rounded);
        ASSERT_TRUE(worths == their_worths);
        prune(levels, worths.data(), RunPrices(prices()));
        ASSERT_TRUE(levels == pruned);
      });
    }
  }
}

TEST(Rounding, GivesTheWorthOfALevelToWithinHalfABit) {
  const Steps steps = luma_steps(80);
  for (dct::Block block : random_blocks(40, 200)) {
    const BlockWeight weight{-1, 0.25F};
    const dct::Block exact = block;
    Worths worths;
    rounder_for(steps).round({&block, 1}, &weight, &worths);
    for (int k = 1; k < dct::kBlockSize; ++k) {
      const float worth = Targets(exact, steps, weight).worth(k, 1);
      if (std::abs(block[k]) != 1 || worth > 8) continue;
      EXPECT_NEAR(worths[k], Worths::kOneBit * worth, 2 + worth / 4);
    }
  }
}

TEST(Rounding, DropsALoneWeakLevelOnlyWhereItIsMasked) {
  const Steps steps = luma_steps(75);
  dct::Block block{};
  block[20] = static_cast<std::int16_t>(-0.8F / steps.scale[20]);
  std::array blocks = {block, block};
  const std::array<BlockWeight, 2> weights = {{{.base = 3}, {.base = -2}}};
  round_and_prune(blocks, weights.data(), steps);
  EXPECT_EQ(blocks[0][20], -1);
  EXPECT_EQ(blocks[1][20], 0);
}

TEST(Trellis, MatchesBruteForceAndIsNeverWorseThanGreedy) {
  const Steps steps = luma_steps(80);
  std::vector blocks = random_blocks(6, 700);
  for (dct::Block& block : blocks) {  // keep only what the trellis promises to consider
    const Targets targets(block, steps, {});
    for (int k = 0; k < dct::kBlockSize; ++k) {
      if (targets.magnitudes[k] < 1.5F && targets.worth(k, 1) <= kLeastPrice) block[k] = 0;
    }
  }
  const std::vector<BlockWeight> weights(blocks.size());
  std::vector searched = blocks;
  std::vector greedy = blocks;
  quantize_by_trellis(searched, weights.data(), steps, {prices()});
  round_and_prune(greedy, weights.data(), steps);
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    dct::Block trial{};
    EXPECT_NEAR(cost(blocks[b], searched[b], steps), least_cost(blocks[b], trial, 1, steps), 0.01);
    EXPECT_LE(cost(blocks[b], searched[b], steps), cost(blocks[b], greedy[b], steps) + 0.01);
  }
}

// Of a scan with these symbols and counts, in their optimal codes.
Prices learned(const Scan& scan, std::initializer_list<std::pair<int, int>> uses) {
  SymbolCounts counts{};
  for (const auto& [symbol, count] : uses) counts[kAcSymbols + symbol] = count;
  CodeBook book;
  book.use_optimal(scan, counts);
  return {scan, book, counts};
}

TEST(Prices, OfAProgressiveScanAreItsCodesAndItsExtraBits) {
  // The codes have 1, 2 and 3 bits, and one of two empty bands has an extra bit.
  const Prices scan =
      learned({.members = {{}}, .first = 3, .last = 9}, {{0x01, 60}, {0x12, 30}, {0x10, 15}});
  EXPECT_EQ(scan.level(0, 1), 1 + 1);
  EXPECT_EQ(scan.level(1, 3), 2 + 2);
  EXPECT_GT(scan.level(2, 1), 7);
  EXPECT_NEAR(scan.end(8), 3 + 1, 0.3);
  EXPECT_EQ(scan.end(9), 0);
  EXPECT_LT(scan.end(0), scan.end(8));
}

TEST(Trellis, InAProgressionPricesALevelByTheScanThatCarriesIt) {
  const Steps steps = luma_steps(80);
  // Only a run of 2 is cheap in the refinement, and a run of 1 in the first pass.
  const ScanPrices scans{
      learned({.members = {{}}, .first = 1, .low_bit = 1}, {{0x11, 100000}, {kEndOfBlock, 100000}}),
      learned({.members = {{}}, .first = 1, .previous_bit = 1},
              {{0x21, 100000}, {0x01, 9000}, {kEndOfBlock, 100000}})};
  const auto levels_of = [&](std::initializer_list<std::pair<int, float>> magnitudes) {
    dct::Block block{};
    for (const auto& [k, magnitude] : magnitudes)
      block[k] = static_cast<std::int16_t>(magnitude / steps.scale[k]);
    const BlockWeight weight{3 - steps.log_weight[3]};  // an error of a step is worth about 8 bits
    quantize_by_trellis({&block, 1}, &weight, steps, scans);
    return std::vector(&block[1], &block[6]);
  };
  using Levels = std::vector<std::int16_t>;
  EXPECT_EQ(levels_of({{3, -1}}), (Levels{0, 0, -1, 0, 0}));
  EXPECT_EQ(levels_of({{4, -1}}), (Levels{0, 0, 0, 0, 0}));
  EXPECT_EQ(levels_of({{2, 2.1F}, {4, -1}}),
            (Levels{0, 2, 0, -1, 0}));  // the run passes over the 2
  EXPECT_EQ(levels_of({{3, 2.1F}}), (Levels{0, 0, 1, 0, 0}));
}

// It takes the lowest quality whose standard tables ours reach, in their sum or in four entries.
TEST_P(EachModel, ImageMagickReadsTheQualityAsAtMost7Lower) {
  const auto sums = [](const dct::QuantTable& luma, const dct::QuantTable& chroma) {
    return std::array{
        std::reduce(luma.begin(), luma.end(), std::reduce(chroma.begin(), chroma.end(), 0)),
        luma[dct::kZigzagIndex[2]] + luma[dct::kZigzagIndex[53]] + chroma[0] + chroma[63]};
  };
  for (const Sampling sampling : {Sampling{1, 1}, {2, 1}, {2, 2}}) {
    for (int quality = 70; quality <= 95; ++quality) {
      const auto table = [&](int c) { return Steps(GetParam(), c, quality, sampling).table; };
      ASSERT_EQ(table(1), table(2));
      const auto ours = sums(table(0), table(1));
      const auto too_low = sums(dct::standard_quant_table(dct::Channel::luma, quality - 8),
                                dct::standard_quant_table(dct::Channel::chroma, quality - 8));
      EXPECT_LT(ours[0], too_low[0]) << quality;
      EXPECT_LT(ours[1], too_low[1]) << quality;
    }
  }
}

// The error's energy after a blur of 5x5 pixels, with levels that are the nearest to their aims.
double blurred_error(const std::vector<std::int16_t>& samples, bool shapes) {
  constexpr int kWidth = 8 * Tile::kMostAcross;
  const dct::QuantTable table = luma_steps(60).table;
  std::vector<dct::Block> blocks(2 * Tile::kMostAcross);
  const auto row = [&](int y) {
    return std::span(blocks).subspan(y * Tile::kMostAcross, Tile::kMostAcross);
  };
  for (const int y : {0, 1}) dct::forward_dct(&samples[8 * y * kWidth], kWidth, row(y));
  const auto choose_levels = [&] { dct::quantize(blocks, dct::Divisors(table)); };
  Shaper shaper;
  shaper.prepare();
  const Tile tile{samples.data(), kWidth, blocks.data(), Tile::kMostAcross, Tile::kMostAcross, 2};
  shapes ? shaper.shape(tile, table, choose_levels) : choose_levels();
  std::vector<std::uint8_t> decoded(samples.size());
  for (const int y : {0, 1}) dct::inverse_dct(row(y), table, 8, &decoded[8 * y * kWidth], kWidth);
  double energy = 0;
  for (int corner = 0; corner < 11 * kWidth; ++corner) {
    double sum = 0;
    for (int i = 0; i < 25; ++i) {
      const int at = corner + i / 5 * kWidth + i % 5;
      sum += decoded[at] - 128 - samples[at] / double{dct::kOne};
    }
    energy += sum * sum;
  }
  return energy;
}

TEST(Shaping, LessensTheErrorThatIsSeenFromADistance) {
  std::mt19937 random(1);
  std::vector<std::int16_t> grain(16 * 8 * Tile::kMostAcross);
  for (std::int16_t& sample : grain)
    sample = static_cast<std::int16_t>(random() % (40 * dct::kOne));
  EXPECT_LT(blurred_error(grain, true), 0.95 * blurred_error(grain, false));
}

// Random colors, with errors in their chroma.
struct Pixels {
  static constexpr int kWidth = 512;

  explicit Pixels(int error) {
    std::mt19937 random(1);
    const auto pick = [&](int low, int high) {
      return std::uniform_int_distribution(low, high)(random);
    };
    for (int x = 0; x < kWidth; ++x) {
      const std::array rgb = {pick(0, 255), pick(0, 255), pick(0, 255)};
      const double y = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];
      luma[x] = static_cast<std::int16_t>(16 * (y - 128));
      cb[x] = static_cast<std::int16_t>(16 * (rgb[2] - y) / 1.772);
      cr[x] = static_cast<std::int16_t>(16 * (rgb[0] - y) / 1.402);
      decoded_cb[x] =
          static_cast<std::uint8_t>(std::clamp(128 + cb[x] / 16 + pick(-error, error), 0, 255));
      decoded_cr[x] =
          static_cast<std::uint8_t>(std::clamp(128 + cr[x] / 16 + pick(-error, error), 0, 255));
    }
  }

  CorrectionRow row() {
    return {luma.data(), cb.data(), cr.data(), decoded_cb.data(), decoded_cr.data(), kWidth};
  }

  std::array<std::int16_t, kWidth + kVectorSlack> luma{}, cb{}, cr{};
  std::array<std::uint8_t, kWidth + kVectorSlack> decoded_cb{}, decoded_cr{};
};

// Relative luminance by BT.709's weights, coded back through a gamma of 2.2.
double lightness(double y, double cb, double cr) {
  const auto light = [&](double offset) {
    return std::pow(std::clamp(y + 128 + offset, 0.0, 255.0), 2.2);
  };
  return std::pow(0.2126 * light(1.402 * cr) + 0.7152 * light(-0.344 * cb - 0.714 * cr) +
                      0.0722 * light(1.772 * cb),
                  1 / 2.2);
}

TEST(LumaCorrection, RemovesMostOfTheErrorInLightness) {
  const Pixels source(10);
  Pixels corrected = source;
  correct_luma(corrected.row(), balanced_model().correction);
  const auto squared_error = [&](const Pixels& p) {
    double sum = 0;
    for (int x = 0; x < Pixels::kWidth; ++x) {
      sum += std::pow(lightness(p.luma[x] / 16.0, p.decoded_cb[x] - 128, p.decoded_cr[x] - 128) -
                          lightness(source.luma[x] / 16.0, p.cb[x] / 16.0, p.cr[x] / 16.0),
                      2);
    }
    return sum;
  };
  EXPECT_LT(squared_error(corrected), squared_error(source) / 4);
}

TEST(Halving, EveryTargetMatchesThePlainTwin) {
  constexpr int kHalved = 200;
  Pixels p(0);
  // A hard edge between two blocks, whose unblending must be clamped on both sides.
  constexpr std::array<std::int16_t, 4> kEdge = {-2040, -2040, 2040, 2040};
  for (auto* row : {&p.cb, &p.cr}) std::ranges::copy(kEdge, &(*row)[15]);
  const auto halved = [&](auto kernel) {
    std::vector<std::int16_t> out(kHalved + kVectorSlack);
    kernel({&p.cb[1], &p.cr[1], out.data(), kHalved});
    out.resize(kHalved);
    return out;
  };
  for_each_target([&] { EXPECT_EQ(halved(halve), halved(plain::halve)); });
}

TEST(Halving, LeavesABlockAsIfItHadBeenUpsampledAlone) {
  // Two flat blocks, of 0 and of 1024, as a decoder blends them; and a sample to each side.
  std::array<std::int16_t, 34 + kVectorSlack> row{};
  std::fill(&row[17], &row[34], 1024);
  row[16] = 256;
  row[17] = 768;
  std::array<std::int16_t, 16 + kVectorSlack> out{};
  halve({&row[1], &row[1], out.data(), 16});
  for (int x = 0; x < 16; ++x) EXPECT_EQ(out[x], x < 8 ? 0 : 1024);

  const std::int16_t edge = 256;
  std::int16_t unblended = 768;
  unblend(&edge, &unblended, 1);
  EXPECT_EQ(unblended, 0);
  std::uint8_t level = 128;
  blend(&level, &edge, &unblended, 1, &level);
  EXPECT_EQ(level, 128 + 256 / 16);
}

TEST(Detail, EveryTargetMatchesThePlainTwin) {
  constexpr int kPitch = 256;
  std::mt19937 random(1);
  std::vector<std::uint8_t> pixels(3 * 4 * kPitch);
  for (std::uint8_t& byte : pixels) byte = static_cast<std::uint8_t>(random());
  for (const auto& size : {std::pair{3, 5}, {3, 150}, {4, 128}}) {
    const auto detail = [&](auto split, auto measure) {
      std::vector<std::uint8_t> planes(10 * kPitch, 7);
      std::array<SplitRow, 3> rows{};
      for (int y = 0; y < 3; ++y) {
        for (int c = 0; c < 3; ++c) rows[y][c] = &planes[1 + (3 * y + c) * kPitch];
        split(&pixels[4 * kPitch * y], size.first, size.second, rows[y], 0);
      }
      return measure(rows, size.second);
    };
    const Detail expected = detail(plain::split_row, plain::measure_detail);
    for_each_target([&] { EXPECT_EQ(detail(split_row, measure_detail), expected); });
  }
}

TEST(LumaCorrection, EveryTargetMatchesThePlainTwin) {
  Pixels expected(255);
  plain::correct_luma(expected.row(), balanced_model().correction);
  for_each_target([&] {
    Pixels pixels(255);
    correct_luma(pixels.row(), balanced_model().correction);
    EXPECT_EQ(pixels.luma, expected.luma);
  });
}

}  // namespace
}  // namespace huffjpeg::perceptual
