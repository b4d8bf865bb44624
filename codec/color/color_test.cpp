#include "codec/color/split.h"
#include "codec/color/to_pixels.h"
#include "codec/color/to_samples.h"
#include "codec/color/upsample.h"
#include "codec/testing/pictures.h"
#include "huffman/each_target.h"

namespace huffjpeg::test {
namespace {

constexpr std::array kFormats = {PixelFormat::gray, PixelFormat::rgb, PixelFormat::bgr,
                                 PixelFormat::rgba, PixelFormat::bgra};
constexpr std::array kWidths = {1, 15, 64, 65, 200};

using SampledPlanes = std::array<std::vector<std::int16_t>, 4>;  // two rows of luma, Cb, Cr

SampledPlanes samples_of(const Image& image, Sampling sampling, void (*convert)(const SampleRows&),
                         bool whole_levels = false) {
  const int padded = (image.width + 15) / 16 * 16;
  SampledPlanes planes;
  planes.fill(std::vector<std::int16_t>(padded + 64));
  convert({{image.view().row(0), image.view().row(1)},
           image.format,
           image.width,
           padded,
           sampling,
           {planes[0].data(), planes[1].data()},
           planes[2].data(),
           planes[3].data(),
           whole_levels});
  for (int i = 0; i < 4; ++i) planes[i].resize(i < 2 ? padded : padded / sampling.horizontal);
  return planes;
}

TEST(ToSamples, FollowsJfifWithinAnEighthOfALevel) {
  const Image image = picture(4096, 2, Content::noise);
  const SampledPlanes planes = samples_of(image, {1, 1}, to_samples);
  for (int x = 0; x < image.width; ++x) {
    const std::uint8_t* p = &image.pixels[3 * x];
    const double luma = 0.299 * p[0] + 0.587 * p[1] + 0.114 * p[2];
    ASSERT_NEAR(planes[0][x] / 16.0, luma - 128, 0.125);
    ASSERT_NEAR(planes[2][x] / 16.0, (p[2] - luma) / 1.772, 0.125);
    ASSERT_NEAR(planes[3][x] / 16.0, (p[0] - luma) / 1.402, 0.125);
  }
}

TEST(ToSamples, EveryTargetEqualsThePlainTwin) {
  for (const PixelFormat format : kFormats) {
    for (const Sampling sampling : {Sampling{1, 1}, Sampling{2, 1}, Sampling{2, 2}}) {
      if (format == PixelFormat::gray && sampling.horizontal != 1) continue;
      for (const int width : kWidths) {
        const Image image = picture(width, 2, Content::noise, format);
        for (const bool whole : {false, true}) {
          if (!whole && sampling.horizontal != 1) continue;
          const SampledPlanes expected = samples_of(image, sampling, plain::to_samples, whole);
          for_each_target(
              [&] { EXPECT_EQ(samples_of(image, sampling, to_samples, whole), expected); });
        }
      }
    }
  }
}

TEST(Upsample, EveryTargetEqualsThePlainTwin) {
  const Image noise = picture(400, 2, Content::noise, PixelFormat::gray);
  for (const Filter filter : {Filter::across, Filter::down, Filter::both, Filter::repeat}) {
    for (const int width : kWidths) {
      const UpsampleRow row{filter,
                            filter == Filter::repeat ? 2 + (width + 1) % 3
                            : filter == Filter::down ? 1
                                                     : 2,
                            width % 2 == 1,
                            &noise.pixels[1],
                            &noise.pixels[filter == Filter::across ? 1 : 401],
                            width};
      const auto result = [&](void (*kernel)(const UpsampleRow&, std::uint8_t*)) {
        Bytes out(1200);
        kernel(row, out.data());
        out.resize(width * row.ratio_across);
        return out;
      };
      for_each_target([&] { EXPECT_EQ(result(upsample), result(plain::upsample)); });
    }
  }
}

TEST(ToPixels, EveryTargetEqualsThePlainTwinForEveryChromaPair) {
  constexpr int kPairs = 65536;
  Image planes = picture(kPairs + 64, 4, Content::noise, PixelFormat::gray);
  for (int i = 0; i < kPairs; ++i) {
    planes.pixels[planes.width + i] = static_cast<std::uint8_t>(i);
    planes.pixels[2 * planes.width + i] = static_cast<std::uint8_t>(i >> 8);
  }
  const ImageView view = planes.view();
  const ComponentRows rows = {view.row(0), view.row(1), view.row(2), view.row(3)};
  using enum ColorSpace;
  for (const ColorSpace space : {gray, ycbcr, rgb, cmyk, ycck}) {
    std::vector formats(kFormats.begin(), kFormats.end());
    if (space == cmyk || space == ycck) formats.push_back(PixelFormat::cmyk);
    for (const PixelFormat format : formats) {
      for (const int width : {1, 65, kPairs}) {
        Bytes expected(width * bytes_per_pixel(format));
        plain::to_pixels(rows, space, width, format, expected.data());
        for_each_target([&] {
          Bytes actual(expected.size());
          to_pixels(rows, space, width, format, actual.data());
          EXPECT_EQ(actual, expected);
        });
      }
    }
  }
}

TEST(SplitChannels, EveryTargetEqualsThePlainTwin) {
  const Image noise = picture(1600, 1, Content::noise, PixelFormat::gray);
  for (int pixel_bytes = 1; pixel_bytes <= 4; ++pixel_bytes) {
    for (const int width : kWidths) {
      const auto result = [&](auto kernel) {
        Bytes out(1600);
        kernel(noise.pixels.data(), pixel_bytes, width,
               {&out[0], &out[400], &out[800], &out[1200]});
        return out;
      };
      for_each_target([&] { EXPECT_EQ(result(split_channels), result(plain::split_channels)); });
    }
  }
}

// Each value of that precision, or of 16 bits each multiple of 7, and in another order in each row.
std::vector<std::uint16_t> deep_row(int precision, int row) {
  std::vector<std::uint16_t> samples(precision == 16 ? 9363 : 4200);
  for (std::size_t i = 0; i < samples.size(); ++i)
    samples[i] = static_cast<std::uint16_t>((i * (7 + 1234 * row) - 1) % (1U << precision));
  return samples;
}

TEST(DeepUpsample, EveryTargetEqualsThePlainTwin) {
  const auto near = deep_row(12, 1);
  const auto far = deep_row(12, 2);
  for (const Filter filter : {Filter::across, Filter::both}) {
    for (const int width : kWidths) {
      const auto result = [&](auto kernel) {
        std::vector<std::uint16_t> out(1200);
        kernel({filter, 2, false, &near[1], &(filter == Filter::both ? far : near)[1], width},
               out.data());
        out.resize(2 * width);
        return out;
      };
      for_each_target([&] { EXPECT_EQ(result(deep_upsample), result(plain::deep_upsample)); });
    }
  }
}

TEST(DeepToPixels, EveryTargetEqualsThePlainTwin) {
  for (const int precision : {2, 8, 9, 12, 16}) {
    const std::array planes{deep_row(precision, 0), deep_row(precision, 1), deep_row(precision, 2)};
    const DeepComponentRows rows{planes[0].data(), planes[1].data(), planes[2].data()};
    const auto width = static_cast<int>(planes[0].size());
    for (const ColorSpace space : {ColorSpace::gray, ColorSpace::ycbcr, ColorSpace::rgb}) {
      for (const PixelFormat channels : kFormats) {
        for (const PixelFormat format : {channels, with_bits(channels, 16)}) {
          const auto result = [&](auto kernel) {
            Bytes out(1 + width * bytes_per_pixel(format));
            kernel(rows, precision, space, width, format, &out[1]);  // unaligned
            return out;
          };
          const Bytes expected = result(plain::deep_to_pixels);
          for_each_target([&] { EXPECT_TRUE(result(deep_to_pixels) == expected) << precision; });
        }
      }
    }
  }
}

}  // namespace
}  // namespace huffjpeg::test
