// Lossless and 12-bit encoding. The Python package's tests hold both to libjpeg-turbo 3.
#include <cstring>

#include "codec/testing/deep_files.h"
#include "codec/testing/pictures.h"
#include "huffjpeg/encoder.h"
#include "huffman/each_target.h"

namespace huffjpeg::test {
namespace {

Image deep_picture(Size size, int precision, PixelFormat format = PixelFormat::rgb,
                   Content content = Content::photo) {
  const Samples samples = deepened(picture(size.width, size.height, content, format), precision);
  Image image{size.width, size.height, with_bits(format, 16), Bytes(2 * samples.values.size())};
  std::memcpy(image.pixels.data(), samples.values.data(), image.pixels.size());
  return image;
}

Bytes decoded_samples(const Bytes& jpeg, PixelFormat format) {
  const Decoded decoded = must(decode(jpeg, {.format = format, .strict = true}));
  EXPECT_TRUE(decoded.warnings.empty());
  return decoded.image.pixels;
}

TEST(LosslessEncode, KeepsEverySampleAtEveryPrecisionAndPredictor) {
  for (int precision = 2; precision <= 16; ++precision) {
    for (int predictor = 0; predictor <= 7; ++predictor) {
      const PixelFormat format = std::array{PixelFormat::gray, PixelFormat::rgb,
                                            PixelFormat::bgr}[(precision + predictor) % 3];
      const Image image = deep_picture({37, 11}, precision, format,
                                       precision >= 15 ? Content::noise : Content::photo);
      const Bytes jpeg = must(encode(image.view(), {.restart_interval = predictor % 3 * 37,
                                                    .precision = precision,
                                                    .lossless = true,
                                                    .predictor = predictor}));
      EXPECT_EQ(must(probe(jpeg)).precision, precision);
      EXPECT_TRUE(decoded_samples(jpeg, image.format) == image.pixels)
          << precision << " " << predictor;
    }
  }
}

TEST(LosslessEncode, CodesAnErrorOfHalfTheRangeWithNoExtraBits) {
  Image image{64, 2, PixelFormat::gray16, Bytes(256)};
  for (std::size_t i = 1; i < image.pixels.size(); i += 4) image.pixels[i] = 0x80;
  for_each_target([&] {
    const Bytes jpeg =
        must(encode(image.view(), {.precision = 16, .lossless = true, .predictor = 1}));
    EXPECT_EQ(decoded_samples(jpeg, image.format), image.pixels);
  });
}

TEST(LosslessEncode, ChoosesThePredictorThatGivesTheFewestBytes) {
  for (const Content content : {Content::photo, Content::pattern}) {
    const Image image = picture(200, 700, content);
    const auto size_with = [&](int predictor) {
      return must(encode(image.view(), {.lossless = true, .predictor = predictor})).size();
    };
    const std::size_t chosen = size_with(0);
    for (int predictor = 1; predictor <= 7; ++predictor)
      EXPECT_LE(chosen, size_with(predictor) * 101 / 100) << predictor;
  }
}

TEST(DeepEncode, BytesDoNotDependOnThreadsRowsOrAlignment) {
  const Image image = deep_picture({500, 600}, 12);
  const Bytes unaligned = inserted(image.pixels, 0, {0});
  for (const bool lossless : {false, true}) {
    EncodeOptions options{.precision = 12, .lossless = lossless};
    const Bytes expected = must(encode(image.view(), options));
    options.threads = 2;
    EXPECT_TRUE(must(encode({&unaligned[1], 500, 600, 0, image.format}, options)) == expected);
    Encoder encoder(options);
    ASSERT_TRUE(encoder.start(500, 600, image.format));
    for (int y = 0; y < 600; y += 100)
      ASSERT_TRUE(encoder.write({image.view().row(y), 500, 100, 0, image.format}));
    EXPECT_TRUE(std::ranges::equal(encoder.take(), expected));
    EXPECT_GT(must(encoder.max_size(500, 600)), expected.size());
  }
}

TEST(DeepEncode, TwelveBitsAtQuality100AreOffByAFewOf4096Levels) {
  for (const Content content : {Content::photo, Content::noise, Content::flat}) {
    for (const bool progressive : {false, true}) {
      const Image image = deep_picture({45, 29}, 12, PixelFormat::bgr, content);
      const Bytes decoded =
          decoded_samples(must(encode(image.view(), {.quality = 100,
                                                     .subsampling = Subsampling::s444,
                                                     .progressive = progressive,
                                                     .precision = 12})),
                          image.format);
      for (std::size_t i = 0; i < decoded.size(); i += 2)
        ASSERT_NEAR(decoded[i] + 256 * decoded[i + 1], image.pixels[i] + 256 * image.pixels[i + 1],
                    5);
    }
  }
}

TEST(DeepEncode, BlendsAlphaAtItsPrecisionOrIgnoresIt) {
  std::array<std::uint16_t, 8> pixels{4095, 0, 100, 1365, 7, 8, 9, 4095};
  const ImageView view{reinterpret_cast<const std::uint8_t*>(pixels.data()), 2, 1, 0,
                       PixelFormat::rgba16};
  EncodeOptions options{.background = Rgb{0, 255, 0}, .precision = 12, .lossless = true};
  const auto result = [&] {
    std::array<std::uint16_t, 6> samples{};
    std::memcpy(samples.data(),
                decoded_samples(must(encode(view, options)), PixelFormat::rgb16).data(),
                sizeof samples);
    return samples;
  };
  EXPECT_EQ(result(), (std::array<std::uint16_t, 6>{1365, 2730, 33, 7, 8, 9}));
  options.background.reset();
  pixels[3] = 65535;
  EXPECT_EQ(result(), (std::array<std::uint16_t, 6>{4095, 0, 100, 7, 8, 9}));
}

TEST(DeepEncode, SaysThatLosslessColorHasNoPlaceForADensity) {
  std::vector<WarningCode> codes;
  const EncodeOptions options{
      .metadata = {.density = Density{300, 300, Density::Unit::inch}},
      .on_warning = [&](const Warning& warning) { codes.push_back(warning.code); },
      .lossless = true};
  EXPECT_EQ(
      must(probe(must(encode(picture(9, 9, Content::photo, PixelFormat::gray).view(), options))))
          .metadata.density->x,
      300);
  EXPECT_TRUE(codes.empty());
  EXPECT_EQ(must(probe(must(encode(picture(9, 9).view(), options)))).color_space, ColorSpace::rgb);
  EXPECT_EQ(codes, std::vector{WarningCode::dropped});
}

TEST(DeepEncode, RefusesWhatItWouldSpoil) {
  const Image deep = deep_picture({20, 20}, 13, PixelFormat::rgb, Content::noise);
  const Image shallow = picture(20, 20, Content::noise);
  const auto refuses = [](const Image& image, const EncodeOptions& options, const char* words) {
    EXPECT_TRUE(fails(encode(image.view(), options), ErrorCode::bad_argument, words));
  };
  refuses(deep, {.precision = 12}, "above 4095");
  refuses(shallow, {.precision = 7, .lossless = true}, "above 127");
  refuses(deep, {}, "precision of 12, or lossless");
  refuses(shallow, {.precision = 12}, "needs pixels of 16 bits");
  refuses(deep, {.precision = 16}, "8 or 12");
  refuses(deep, {.precision = 17, .lossless = true}, "2 to 16");
  refuses(shallow, {.predictor = 1}, "only a lossless");
  refuses(shallow, {.lossless = true, .predictor = 8}, "1 to 7");
  refuses(shallow, {.progressive = true, .lossless = true}, "progressive");
  refuses(shallow, {.target_size = 999, .lossless = true}, "target size");
  refuses(shallow, {.subsampling = Subsampling::s420, .lossless = true}, "subsampled");
  refuses(shallow, {.restart_interval = 7, .lossless = true}, "multiple of its width");
}

}  // namespace
}  // namespace huffjpeg::test
