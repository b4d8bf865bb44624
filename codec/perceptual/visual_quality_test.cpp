// What efforts balanced and best promise, judged on libjpeg-turbo's decoding of their files.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <random>
#include <utility>

#include "codec/testing/turbo.h"
#include "huffjpeg/huffjpeg.h"
#include "huffman/each_target.h"

namespace huffjpeg {
namespace {

using Color = std::array<int, 3>;
constexpr Color kWhite = {255, 255, 255};
constexpr Color kBlack = {0, 0, 0};

Image paint(int width, int height, const std::function<Color(int x, int y)>& color_at) {
  Image image{width, height};
  for (int i = 0; i < width * height; ++i) {
    for (const int value : color_at(i % width, i / width)) {
      image.pixels.push_back(static_cast<std::uint8_t>(std::clamp(value, 0, 255)));
    }
  }
  return image;
}

// Soft colors under a grain that grows from left to right, with a blown highlight.
Image scene(int width = 173, int height = 139) {
  std::mt19937 random(1);
  return paint(width, height, [&](int x, int y) {
    const int grain = static_cast<int>(random() % (1 + x / 4));
    const int shade =
        static_cast<int>(45 * std::sin(x * y / 190.0)) + grain + (x < 30 && y < 20 ? 255 : 0);
    return Color{70 + y / 2 + shade, 100 + shade, 150 - x / 2 + shade};
  });
}

Image lines(Color ink, Color paper) {
  return paint(96, 96,
               [&](int x, int y) { return x % 13 == 5 || (x + 2 * y) % 29 < 2 ? ink : paper; });
}

struct Errors {
  Errors(const Image& source, const std::vector<std::uint8_t>& jpeg) {
    const Image decoded = turbo::decode(jpeg, {.format = source.format})->image;
    double sum = 0;
    for (std::size_t i = 0; i < source.pixels.size(); ++i) {
      const int error = std::abs(source.pixels[i] - decoded.pixels[i]);
      worst = std::max(worst, error);
      sum += error * error;
    }
    rms = std::sqrt(sum / static_cast<double>(source.pixels.size()));
  }

  int worst = 0;
  double rms = 0;
};

class Look : public testing::TestWithParam<Effort> {
 protected:
  static std::vector<std::uint8_t> encoded(const Image& image, int quality,
                                           Subsampling subsampling = Subsampling::automatic) {
    return *encode(image.view(),
                   {.quality = quality, .effort = GetParam(), .subsampling = subsampling});
  }
};
INSTANTIATE_TEST_SUITE_P(Efforts, Look, testing::Values(Effort::balanced, Effort::best));

TEST_P(Look, SizeRisesWithQuality) {
  const Image image = scene();
  std::size_t before = 0;
  for (int quality = 1; quality <= 100; quality += 3) {
    const std::size_t size = encoded(image, quality).size();
    EXPECT_GT(size, before) << quality;
    before = size;
  }
}

TEST_P(Look, AQualityHasAboutLibjpegsErrorInFewerBytes) {
  const Image image = scene();
  for (const int quality : {30, 60, 85}) {
    const std::vector ours = encoded(image, quality);
    const std::vector theirs = *turbo::encode(image.view(), {.quality = quality});
    EXPECT_NEAR(Errors(image, ours).rms / Errors(image, theirs).rms, 1, 0.2) << quality;
    EXPECT_LT(ours.size(), theirs.size()) << quality;
  }
}

TEST_P(Look, Quality100IsNearlyLossless) {
  for (const Image& image : {scene(), lines({255, 0, 0}, kWhite)}) {
    const Errors errors(image, encoded(image, 100));
    EXPECT_LE(errors.worst, 4);
    EXPECT_LT(errors.rms, 0.7);
  }
}

TEST_P(Look, WhiteAndBlackPagesStayPure) {
  for (const Color& color : {kWhite, kBlack}) {
    const Image page = paint(24, 24, [&](int, int) { return color; });
    for (int quality = 1; quality <= 100; ++quality) {
      EXPECT_EQ(Errors(page, encoded(page, quality)).worst, 0) << quality;
    }
  }
}

TEST_P(Look, BlackAndWhiteEdgesRingLessThanLibjpegsAndNeverInvert) {
  for (const Image& image : {lines(kBlack, kWhite), lines(kWhite, kBlack)}) {
    for (const int quality : {30, 45, 60}) {
      const Errors ours(image, encoded(image, quality));
      const Errors theirs(image, *turbo::encode(image.view(), {.quality = quality}));
      EXPECT_LT(ours.rms, 0.7 * theirs.rms) << quality;
      EXPECT_LT(ours.worst, 128) << quality << ", where libjpeg has " << theirs.worst;
    }
  }
}

TEST_P(Look, TheStrongestColorsSideBySideDoNotOverflow) {
  const Image image = paint(64, 64, [](int x, int y) {
    const int corner = (x / (1 + y / 16) + y / 2) % 2 == 0 ? x / 8 : 7 - x / 8;  // of the RGB cube
    return Color{corner % 2 * 255, corner / 2 % 2 * 255, corner / 4 * 255};
  });
  for (const int quality : {1, 20, 70, 100}) {
    const double theirs = Errors(image, *turbo::encode(image.view(), {.quality = quality})).rms;
    EXPECT_LT(Errors(image, encoded(image, quality, Subsampling::s420)).rms, 1.4 * theirs)
        << quality;
  }
}

TEST_P(Look, AnySizeAndLayoutComesBack) {
  for (const int side : {1, 2, 5, 16, 17, 65}) {
    for (const Subsampling subsampling :
         {Subsampling::s444, Subsampling::s422, Subsampling::s420}) {
      for (const Image& image : {scene(side, 33), scene(67, side)}) {
        EXPECT_LT(Errors(image, encoded(image, 95, subsampling)).rms, 5) << side;
      }
    }
    Image gray = scene(side, 33);
    gray.width *= 3;
    gray.format = PixelFormat::gray;
    EXPECT_LT(Errors(gray, encoded(gray, 95)).rms, 3) << side;
  }
}

// The most that the mean luma of a block differs between two pictures.
double largest_drift(const Image& a, const Image& b) {
  constexpr std::array kInLuma = {0.299, 0.587, 0.114};
  std::vector<double> drifts(a.width / 8 * a.height / 8);
  for (int i = 0; i < std::ssize(a.pixels); ++i) {
    const int block = i / 3 / a.width / 8 * (a.width / 8) + i / 3 % a.width / 8;
    drifts[block] += kInLuma[i % 3] * (a.pixels[i] - b.pixels[i]) / 64;
  }
  return std::max(std::ranges::max(drifts), -std::ranges::min(drifts));
}

// Strong colors, with a ripple, that meet on the grid of blocks and off it.
Image patches() {
  return paint(64, 48, [](int x, int y) {
    const int ripple = (x * 7 + y * 3) % 5 / 3;
    const int column = (y < 24 ? x : x + 3) / 8;
    return Color{30 + column * 24 + ripple, 220 - y / 8 * 36 + ripple,
                 40 + (column + y / 8) * 53 % 180 + ripple};
  });
}

// Tinted lights and shadows, whose ringing the decoder cuts off.
Image lamps() {
  return paint(48, 32, [](int x, int y) {
    const int shade = static_cast<int>(170 * std::sin(x / 3.1) * std::cos(y / 2.3));
    return Color{122 + shade, 128 + shade, 131 + shade};
  });
}

TEST_P(Look, NoBlockDriftsInFiftySaves) {
  for (const Image& source : {patches(), lamps(), scene(64, 48), lines(kBlack, kWhite)}) {
    for (const Subsampling subsampling :
         {Subsampling::s444, Subsampling::s422, Subsampling::s420}) {
      for (const int quality : {50, 75, 90, 95, 100}) {
        const auto saved = [&](const Image& image) {
          return turbo::decode(encoded(image, quality, subsampling))->image;
        };
        const Image first = saved(source);
        Image last = first;
        for (int save = 2; save <= 50; ++save) {
          const Image before = std::exchange(last, saved(last));
          if (before.pixels == last.pixels) break;
        }
        EXPECT_LE(largest_drift(first, last), 3)
            << source.width << " wide, at " << quality << ' ' << static_cast<int>(subsampling);
      }
    }
  }
}

constexpr Color kRed = {255, 0, 0};

// The mean error of the red pixels, in their worst channel.
double error_in_red(const Image& source, const std::vector<std::uint8_t>& jpeg) {
  const Image decoded = turbo::decode(jpeg)->image;
  std::array<double, 3> sums{};
  int count = 0;
  for (std::size_t i = 0; i < source.pixels.size(); i += 3) {
    if (!std::equal(kRed.begin(), kRed.end(), &source.pixels[i])) continue;
    for (int c = 0; c < 3; ++c) sums[c] += std::abs(decoded.pixels[i + c] - kRed[c]);
    ++count;
  }
  return std::ranges::max(sums) / count;
}

TEST_P(Look, AThinRedLineStaysRedOnAnyRowOrColumn) {
  for (int at = 0; at < 24; ++at) {
    for (const Image& image :
         {paint(40, 300, [&](int, int y) { return y == at * 13 ? kRed : kWhite; }),
          paint(300, 40, [&](int x, int) { return x == at * 13 ? kRed : kWhite; })}) {
      EXPECT_LT(error_in_red(image, encoded(image, 95)), 25) << at;  // at 4:2:0 it is over 60
    }
  }
}

TEST_P(Look, OneLineOfRedTextAmongBlackStaysRed) {
  const Image page = paint(160, 504, [](int x, int y) {
    const int letter = (x / 7 * 37 + y / 14 * 11) % 16;
    const bool inked = y % 14 < 9 && x % 7 < 6 &&
                       ((x % 7 < 2 && letter % 2 == 0) || (x % 7 > 3 && letter % 4 < 2) ||
                        (y % 14 % 4 == 0 && letter > y % 14));
    return !inked ? kWhite : y / 14 == 10 ? kRed : kBlack;
  });
  EXPECT_LT(error_in_red(page, encoded(page, 85)), 30);
  EXPECT_GT(error_in_red(page, encoded(page, 85, Subsampling::s420)), 40);
}

TEST_P(Look, BytesAreTheSameOnEveryTarget) {
  const Image image = scene();
  for (const Subsampling subsampling : {Subsampling::s444, Subsampling::s422, Subsampling::s420}) {
    const std::vector expected = encoded(image, 80, subsampling);
    for_each_target([&] { EXPECT_TRUE(encoded(image, 80, subsampling) == expected); });
  }
}

TEST(Subsampling, IsFullOnlyForHardColoredEdges) {
  const auto is_full = [](const Image& image, int quality) {
    return probe(*encode(image.view(), {.quality = quality}))->components[0].horizontal == 1;
  };
  for (const int quality : {30, 60, 90}) {
    EXPECT_TRUE(is_full(lines(kRed, kWhite), quality));
    EXPECT_FALSE(is_full(lines(kBlack, kWhite), quality));
    EXPECT_FALSE(is_full(scene(), quality));
  }
  // Only parts of a large picture are looked at, but one long line counts wherever it lies.
  for (const int at : {0, 333, 1099}) {
    for (const Size step : {Size{1, 1100}, {1100, 1}}) {
      Image image{1100, 1100, PixelFormat::rgb, std::vector<std::uint8_t>(3 * 1100 * 1100, 255)};
      for (int i = 0; i < 1100; ++i)
        std::fill_n(&image.pixels[3 * (i * step.width + at * step.height) + 1], 2, 0);
      EXPECT_TRUE(is_full(image, 85)) << at << ' ' << step.width;
    }
  }
}

}  // namespace
}  // namespace huffjpeg
