// What a file tells of how it was encoded: its coefficients, quality and subsampling.
#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "codec/testing/deep_files.h"
#include "codec/testing/pictures.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg::test {
namespace {

// T.81 A.3.3, for one sample of a component.
double sample_from(const ComponentBlocks& blocks, std::span<const std::uint16_t> steps, int x,
                   int y) {
  const auto basis = [](int frequency, int position) {
    return std::cos((2 * (position % 8) + 1) * frequency * std::numbers::pi / 16) /
           (frequency == 0 ? std::sqrt(8.0) : 2);
  };
  const int first = 64 * (y / 8 * blocks.columns + x / 8);
  double sum = 128;
  for (int k = 0; k < 64; ++k)
    sum += blocks.values[first + k] * steps[k] * basis(k % 8, x) * basis(k / 8, y);
  return std::clamp(sum, 0.0, 255.0);
}

TEST(ReadCoefficients, TheirInverseTransformIsTurbosLuma) {
  for (const turbo::EncodeSettings& settings :
       {turbo::EncodeSettings{}, {.progressive = true}, {.arithmetic = true}}) {
    const Bytes jpeg = turbo_jpeg(picture(53, 37), settings);
    const QuantizedImage image = must(read_coefficients(jpeg));
    ASSERT_EQ(image.components.size(), 3U);
    EXPECT_EQ(std::pair(image.components[0].columns, image.components[0].rows), std::pair(7, 5));
    EXPECT_EQ(std::pair(image.components[2].columns, image.components[2].rows), std::pair(4, 3));
    const auto steps = must(probe(jpeg)).quantization[0];
    const Image luma = turbo_pixels(jpeg, {.format = PixelFormat::gray});
    for (int i = 0; i < 53 * 37; ++i)
      ASSERT_NEAR(sample_from(image.components[0], steps, i % 53, i / 53), luma.pixels[i], 1) << i;
  }
}

TEST(ReadCoefficients, ReportsDamageAndRefusesALosslessFile) {
  Bytes cut = turbo_jpeg(picture(64, 64));
  cut.resize(cut.size() - 200);
  EXPECT_TRUE(must(read_coefficients(cut)).damaged);
  EXPECT_TRUE(fails(read_coefficients(cut, {.strict = true}), ErrorCode::truncated, "cut off"));
  EXPECT_TRUE(fails(read_coefficients(lossless_jpeg(deepened(picture(9, 5), 8))),
                    ErrorCode::unsupported, "no coefficients"));
}

TEST(EstimateQuality, GivesTheQualityThatTurboWasGiven) {
  for (int quality = 2; quality <= 100; ++quality) {
    const Info info = must(probe(turbo_jpeg(picture(8, 8), {.quality = quality})));
    const QualityEstimate estimate = estimate_quality(info).value_or(QualityEstimate{});
    EXPECT_EQ(std::pair(estimate.quality, estimate.exact), std::pair(quality, true));
  }
  EXPECT_FALSE(estimate_quality(must(probe(lossless_jpeg(deepened(picture(9, 5), 8))))));
}

TEST(SubsamplingOf, NamesTheUsualFactors) {
  for (const auto& [luma, name] : {std::pair<Sampling, int>{{1, 1}, 444},
                                   {{2, 1}, 422},
                                   {{2, 2}, 420},
                                   {{1, 2}, 440},
                                   {{4, 1}, 411},
                                   {{3, 1}, 0}}) {
    EXPECT_EQ(subsampling_of(must(probe(turbo_jpeg(picture(8, 8), {.sampling = {luma}})))), name);
  }
}

}  // namespace
}  // namespace huffjpeg::test
