#include <algorithm>
#include <cstring>

#include "codec/testing/pictures.h"
#include "huffman/each_target.h"

namespace huffjpeg::test {
namespace {

constexpr std::array kEfforts = {Effort::fast, Effort::balanced, Effort::best};
const std::vector<std::pair<Subsampling, Sampling>> kSubsamplings = {
    {Subsampling::s444, {1, 1}}, {Subsampling::s422, {2, 1}}, {Subsampling::s420, {2, 2}}};

TEST(Encode, FastWritesTheReferencesBytes) {
  for (const Image& image : {picture(333, 250), picture(50, 35, Content::noise), picture(1, 1),
                             picture(130, 20, Content::noise, PixelFormat::bgra),
                             picture(99, 44, Content::photo, PixelFormat::gray)}) {
    for (const auto& [subsampling, factors] : kSubsamplings) {
      const bool is_gray = image.format == PixelFormat::gray;
      for (const int quality : {1, 30, 75, 90, 100}) {
        const int interval = quality == 75 ? 3 : 0;
        const Bytes ours = must(encode(image.view(), {.quality = quality,
                                                      .effort = Effort::fast,
                                                      .subsampling = subsampling,
                                                      .restart_interval = interval,
                                                      .background = {}}));
        EXPECT_TRUE(ours == turbo_jpeg(image, {.quality = quality,
                                               .sampling = {is_gray ? Sampling{} : factors},
                                               .restart_interval = interval}))
            << image.width << " at quality " << quality;
      }
    }
  }
}

TEST(Encode, EverySmallSizeAndTheLargestSidesRoundTrip) {
  std::vector<std::pair<int, int>> sizes = {{65535, 1}, {1, 65535}};
  for (int i = 0; i < 18 * 18; ++i) sizes.emplace_back(1 + i % 18, 1 + i / 18);
  for (const auto& [width, height] : sizes) {
    const Image image = picture(width, height);
    for (const auto& [subsampling, factors] : kSubsamplings) {
      const EncodeOptions options{95, kEfforts[(width + height) % 3], subsampling, height % 2 == 0};
      const Decoded decoded = must(decode(must(encode(image.view(), options))));
      ASSERT_GT(psnr(decoded.image, image), 28) << width << "x" << height;
      ASSERT_TRUE(decoded.warnings.empty());
    }
  }
}

TEST(Encode, BytesDoNotDependOnThreadsOrTarget) {
  const Image image = picture(520, 400);
  for (const Effort effort : kEfforts) {
    for (const int kind : {0, 1, 2}) {
      EncodeOptions options{
          .effort = effort, .progressive = kind == 1, .restart_interval = kind / 2 * 11};
      const Bytes expected = must(encode(image.view(), options));
      options.threads = 3;
      for_each_target([&] { EXPECT_TRUE(must(encode(image.view(), options)) == expected); });
    }
  }
}

TEST(Encode, RestartsAndProgressionChangeNoPixel) {
  for (const Content content : {Content::photo, Content::flat, Content::noise}) {
    const Image image = picture(200, 123, content);
    for (const int quality : {20, 100}) {
      const Image expected = turbo_pixels(must(encode(image.view(), {quality, Effort::fast})));
      for (const int interval : {0, 1, 5, 13, 26}) {
        for (const bool progressive : {false, true}) {
          const Bytes jpeg = must(encode(image.view(), {.quality = quality,
                                                        .effort = Effort::fast,
                                                        .progressive = progressive,
                                                        .restart_interval = interval}));
          EXPECT_TRUE(same_pixels(turbo_pixels(jpeg), expected));
          EXPECT_EQ(must(probe(jpeg)).process,
                    progressive ? Process::progressive : Process::baseline);
        }
      }
    }
  }
}

TEST(Encode, RunsOfEmptyBlocksMayPassTheLongestCode) {
  const Image image = picture(2048, 1100, Content::flat, PixelFormat::gray);
  EXPECT_GT(
      psnr(turbo_pixels(must(encode(image.view(), {.effort = Effort::fast, .progressive = true}))),
           image),
      45);
}

TEST(Encode, SampledCodesCoverUnsampledRowsAndAreNearOptimal) {
  Image image = picture(2100, 2000, Content::photo, PixelFormat::gray);
  const Image noise = picture(2100, 8, Content::noise, PixelFormat::gray);
  std::ranges::copy(noise.pixels, &image.pixels[2100 * 8]);
  const Bytes jpeg = must(encode(image.view(), {.quality = 95}));
  EXPECT_GT(psnr(turbo_pixels(jpeg), image), 30);
  EXPECT_LT(jpeg.size(), must(optimize(jpeg)).size() * 1003 / 1000);
  EXPECT_TRUE(must(encode(image.view(), {.quality = 95, .threads = 3})) == jpeg);
}

TEST(Encode, EveryFormatAndStrideGivesTheSameFile) {
  const Image rgb = picture(75, 21);
  for (const Effort effort : kEfforts) {
    const Bytes expected = must(encode(rgb.view(), {.effort = effort}));
    for (const PixelFormat format : {PixelFormat::bgr, PixelFormat::rgba, PixelFormat::bgra}) {
      constexpr int kStride = 307;
      Bytes memory = picture(kStride, 21, Content::noise, PixelFormat::gray).pixels;
      const MutableImageView view{&memory[20 * kStride], 75, 21, -kStride, format};
      for (int i = 0; i < 75 * 21 * 3; ++i) {
        const int channel = format == PixelFormat::rgba ? i % 3 : 2 - i % 3;
        view.row(i / 225)[i / 3 % 75 * bytes_per_pixel(format) + channel] = rgb.pixels[i];
      }
      EXPECT_EQ(
          must(encode({view.data, 75, 21, -kStride, format}, {.effort = effort, .background = {}})),
          expected);
    }
  }
}

TEST(Encode, ByRowsGivesTheBytesOfEffortFast) {
  const Image image = picture(700, 403);
  const RowSource source = [&](const MutableImageView& rows, int first_row) {
    for (int y = 0; y < rows.height; ++y)
      std::memcpy(rows.row(y), image.view().row(first_row + y), 2100);
    return true;
  };
  for (const int threads : {1, 2}) {
    Bytes out;
    const ByteSink sink = [&](ByteSpan bytes) {
      out.insert(out.end(), bytes.begin(), bytes.end());
      return true;
    };
    ASSERT_TRUE(encode_rows(700, 403, PixelFormat::rgb, source, sink, {.threads = threads}));
    EXPECT_TRUE(out == must(encode(image.view(), {.effort = Effort::fast})));
    EXPECT_TRUE(fails(encode_rows(700, 403, PixelFormat::rgb, source, sink, {.progressive = true}),
                      ErrorCode::bad_argument, "progressive"));
  }
  EXPECT_TRUE(fails(encode_rows(700, 403, PixelFormat::rgb, source, [](ByteSpan) { return false; }),
                    ErrorCode::cancelled, "cancelled"));
}

TEST(Encode, ATargetSizeIsACeilingThatIsNearlyReached) {
  const Image image = picture(256, 192);
  for (const Effort effort : kEfforts) {
    for (const std::size_t target : {4000, 20000}) {
      std::vector<double> shares;
      const Progress progress = [&](double done) {
        shares.push_back(done);
        return true;
      };
      const std::size_t size =
          must(
              encode(image.view(), {.effort = effort, .target_size = target, .progress = progress}))
              .size();
      EXPECT_LE(size, target);
      EXPECT_GE(size, target * 98 / 100);
      EXPECT_TRUE(std::ranges::is_sorted(shares));
      EXPECT_EQ(shares.back(), 1);
    }
    EXPECT_EQ(must(encode(image.view(), {.effort = effort, .target_size = 1 << 20})),
              must(encode(image.view(), {100, effort})));
    EXPECT_TRUE(fails(encode(image.view(), {.effort = effort, .target_size = 200}),
                      ErrorCode::bad_argument, "cannot be met"));
  }
}

TEST(Encode, ATargetSizeTakesFewEncodesAndIsReachedEvenWhereSubsamplingWouldChange) {
  const Image image = picture(400, 800);
  for (std::size_t target = 12000; target < 200000; target += target / 4) {
    double reached = 0;  // each encode takes half of the progress that is left
    const Progress progress = [&](double done) {
      return (reached = done < 1 ? done : reached) >= 0;
    };
    const std::size_t size =
        must(encode(image.view(), {.target_size = target, .progress = progress})).size();
    EXPECT_LE(size, target);
    EXPECT_GE(size, target * 98 / 100);
    EXPECT_LE(reached, 1 - 1.0 / 8) << target;
  }
}

TEST(Encode, ATargetSizeIsReachedWhenTheSampledStripsAreBlank) {
  Image image = picture(400, 112);
  std::fill(image.pixels.begin() + 3 * 400 * 16, image.pixels.end(), 128);
  for (const Effort effort : {Effort::fast, Effort::balanced}) {
    const std::size_t target = must(encode(image.view(), {60, effort})).size();
    const std::size_t size =
        must(encode(image.view(), {.effort = effort, .target_size = target})).size();
    EXPECT_LE(size, target);
    EXPECT_GE(size, target * 98 / 100);
  }
}

TEST(Encode, RefusesBadArguments) {
  const Image image = picture(8, 8);
  const std::uint8_t* data = image.pixels.data();
  EXPECT_TRUE(fails(encode({nullptr, 8, 8}), ErrorCode::bad_argument, "null"));
  EXPECT_TRUE(fails(encode({data, 0, 8}), ErrorCode::bad_argument, "0x8"));
  EXPECT_TRUE(fails(encode({data, 65536, 1}), ErrorCode::over_limit, "65535"));
  EXPECT_TRUE(fails(encode({data, 8, 8, 23}), ErrorCode::bad_argument, "stride"));
  EXPECT_TRUE(fails(encode({data, 2, 2, 0, PixelFormat::cmyk}), ErrorCode::bad_argument, "RGB"));
  EXPECT_TRUE(fails(encode(image.view(), {.quality = 101}), ErrorCode::bad_argument, "quality"));
  EXPECT_TRUE(
      fails(encode(image.view(), {.restart_interval = 65536}), ErrorCode::bad_argument, "restart"));
}

}  // namespace
}  // namespace huffjpeg::test
