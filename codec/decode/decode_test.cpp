#include <algorithm>
#include <random>

#include "codec/testing/pictures.h"
#include "huffjpeg/inspect.h"
#include "huffman/each_target.h"

namespace huffjpeg::test {
namespace {

const std::vector<std::vector<Sampling>> kSamplings = {{{1, 1}},
                                                       {{2, 1}},
                                                       {{2, 2}},
                                                       {{1, 2}},
                                                       {{4, 1}},
                                                       {{3, 2}},
                                                       {{1, 4}},
                                                       {{2, 2}, {2, 1}, {1, 2}},
                                                       {{1, 1}, {2, 2}, {2, 2}}};

TEST(Decode, GivesTheReferencePixelsAtEverySizeTo35) {
  for (int width = 1; width <= 35; ++width) {
    for (int height = 1; height <= 35; ++height) {
      const Image image = picture(width, height, Content::noise);
      for (int s = 0; s < 3; ++s) {
        const Bytes jpeg = turbo_jpeg(image, {.sampling = kSamplings[s]});
        ASSERT_TRUE(same_pixels(must(decode(jpeg)).image, turbo_pixels(jpeg))) << s;
      }
    }
  }
}

TEST(Decode, GivesTheReferencePixelsOnEveryTargetAndThreadCount) {
  const Image image = picture(515, 397);
  for (const auto& sampling : kSamplings) {
    for (const bool progressive : {false, true}) {
      const Bytes jpeg = turbo_jpeg(image, {.sampling = sampling, .progressive = progressive});
      const Image expected = turbo_pixels(jpeg);
      for_each_target([&] { EXPECT_TRUE(same_pixels(must(decode(jpeg)).image, expected)); });
      EXPECT_TRUE(same_pixels(must(decode(jpeg, {.threads = 3})).image, expected));
      EXPECT_TRUE(same_pixels(must(decode_streamed(jpeg, 777, {.threads = 2})).image, expected));
    }
  }
}

TEST(Decode, RefinesBlocksThatAreFullOfCoefficients) {
  const Bytes jpeg =
      turbo_jpeg(picture(100, 90, Content::noise), {.quality = 100, .progressive = true});
  for_each_target([&] { EXPECT_TRUE(same_pixels(must(decode(jpeg)).image, turbo_pixels(jpeg))); });
}

TEST(Decode, ConvertsEveryColorSpaceToEveryFormat) {
  for (const ColorSpace space : {ColorSpace::gray, ColorSpace::ycbcr, ColorSpace::rgb}) {
    const Bytes jpeg = turbo_jpeg(picture(70, 20), {.color_space = space});
    EXPECT_EQ(must(probe(jpeg)).color_space, space);
    for (const PixelFormat format : {PixelFormat::gray, PixelFormat::rgb, PixelFormat::bgr,
                                     PixelFormat::rgba, PixelFormat::bgra}) {
      EXPECT_TRUE(
          same_pixels(must(decode(jpeg, {.format = format})).image, turbo_pixels(jpeg, {format})));
    }
    EXPECT_TRUE(
        fails(decode(jpeg, {.format = PixelFormat::cmyk}), ErrorCode::bad_argument, "four"));
  }
  for (const ColorSpace space : {ColorSpace::cmyk, ColorSpace::ycck}) {
    const Bytes jpeg =
        turbo_jpeg(picture(70, 20, Content::photo, PixelFormat::cmyk), {.color_space = space});
    for (const PixelFormat format : {PixelFormat::cmyk, PixelFormat::rgb}) {
      EXPECT_TRUE(
          same_pixels(must(decode(jpeg, {.format = format})).image, turbo_pixels(jpeg, {format})));
    }
  }
}

TEST(Decode, IntoAViewTouchesOnlyItsPixels) {
  const Bytes jpeg = turbo_jpeg(picture(70, 20));
  constexpr int kStride = 220;
  Bytes memory(20 * kStride, 0xAB);
  must(decode_into(jpeg, {&memory[19 * kStride], 70, 20, -kStride, PixelFormat::rgb}));
  const Image expected = turbo_pixels(jpeg);
  for (int y = 0; y < 20; ++y) {
    const std::uint8_t* row = &memory[(19 - y) * kStride];
    EXPECT_TRUE(std::equal(row, row + 210, expected.view().row(y)));
    EXPECT_EQ(std::count(row + 210, row + kStride, 0xAB), 10);
  }
  EXPECT_TRUE(fails(decode_into(jpeg, {memory.data(), 70, 19}), ErrorCode::bad_argument, "70x20"));
  EXPECT_TRUE(
      fails(decode_into(jpeg, {memory.data(), 70, 20, 209}), ErrorCode::bad_argument, "stride"));
}

TEST(Decode, ScalesAsTheReferenceDoes) {
  for (const auto& sampling : kSamplings) {
    const Bytes jpeg = turbo_jpeg(picture(515, 397), {.sampling = sampling});
    for (const int scale : {2, 4, 8}) {
      const Image scaled = must(decode(jpeg, {.threads = 3, .scale_denominator = scale})).image;
      EXPECT_TRUE(scaled.pixels == turbo_pixels(jpeg, {.scale_denominator = scale}).pixels)
          << scale;
    }
  }
}

TEST(Decode, ARegionIsThatPartOfTheWholeAtEveryScaleAndOrientation) {
  std::mt19937 random(1);
  const auto below = [&](int end) { return static_cast<int>(random() % end); };
  for (const auto& sampling : kSamplings) {
    const Bytes plain =
        turbo_jpeg(picture(450, 301), {.sampling = sampling, .progressive = below(3) == 0});
    for (int tag = 1; tag <= 8; ++tag) {
      const Bytes jpeg = with_exif_orientation(plain, tag);
      DecodeOptions options{.threads = 1 + below(2),
                            .apply_orientation = false,
                            .scale_denominator = 1 << below(2) * below(4)};
      const Image whole = upright(must(decode(jpeg, options)).image, tag);
      options.apply_orientation.reset();
      ASSERT_TRUE(same_pixels(must(decode(jpeg, options)).image, whole));
      for (int trial = 0; trial < 8; ++trial) {
        Rect rect{below(whole.width), below(whole.height)};
        if (trial % 2 == 0) rect = {rect.x / 32 * 32, rect.y / 16 * 16};
        rect.width = 1 + below(whole.width - rect.x);
        rect.height = 1 + below(whole.height - rect.y);
        options.region = rect;
        const Decoded part = must(decode(jpeg, options));
        ASSERT_TRUE(same_pixels(part.image, crop(whole, rect)));
        ASSERT_EQ(part.sound_rows, rect.height);
      }
    }
  }
}

TEST(Decode, RefusesBadOptions) {
  const Bytes jpeg = turbo_jpeg(picture(20, 20));
  EXPECT_TRUE(fails(decode(jpeg, {.scale_denominator = 3}), ErrorCode::bad_argument, "scale"));
  EXPECT_TRUE(fails(decode(jpeg, {.threads = -1}), ErrorCode::bad_argument, "threads"));
  EXPECT_TRUE(
      fails(decode(jpeg, {.region = Rect{10, 0, 11, 5}}), ErrorCode::bad_argument, "11x5+10+0"));
}

TEST(Decode, ProgressRisesToOneAndCanCancel) {
  for (const bool progressive : {false, true}) {
    const Bytes jpeg = turbo_jpeg(picture(800, 600), {.progressive = progressive});
    std::vector<double> shares;
    must(decode(jpeg, {.progress = [&](double done) {
                  shares.push_back(done);
                  return true;
                }}));
    EXPECT_GT(shares.size(), 3U);
    EXPECT_TRUE(std::ranges::is_sorted(shares));
    EXPECT_EQ(shares.back(), 1);
    EXPECT_TRUE(
        fails(decode(jpeg, {.threads = 2, .progress = [](double done) { return done < 0.5; }}),
              ErrorCode::cancelled, "cancelled"));
    EXPECT_TRUE(fails(decode(jpeg, {.progress = [](double) -> bool { throw 1; }}),
                      ErrorCode::cancelled, "threw"));
  }
}

TEST(Limits, AreCheckedBeforeAllocating) {
  const Bytes jpeg = turbo_jpeg(picture(64, 64), {.progressive = true});
  const auto claiming = [&](std::uint8_t high) {
    return changed(jpeg, find_marker(jpeg, marker::kSof2) + 5, {high, 0, high, 0});
  };
  EXPECT_TRUE(fails(decode(claiming(0xFF)), ErrorCode::over_limit, "65280x65280"));
  EXPECT_EQ(must(probe(claiming(0xFF))).width, 65280);
  EXPECT_TRUE(fails(decode(claiming(0x40), {.limits = {.max_memory = 1 << 30}}),
                    ErrorCode::over_limit, "memory"));
  EXPECT_TRUE(
      fails(decode(jpeg, {.limits = {.max_pixels = 4095}}), ErrorCode::over_limit, "pixels"));
  EXPECT_TRUE(fails(decode(jpeg, {.limits = {.max_scans = 9}}), ErrorCode::over_limit, "scans"));
  EXPECT_TRUE(
      decode(jpeg, {.limits = {.max_pixels = 4096, .max_memory = 1 << 18, .max_scans = 10}}));
}

TEST(Decode, SharedTablesServeAnImageThatLeavesThemOut) {
  for (const bool progressive : {false, true}) {
    const Bytes whole =
        turbo_jpeg(picture(300, 240), {.optimize = true, .progressive = progressive});
    Bytes tables = {0xFF, 0xD8};
    Bytes image;
    bool is_before_scans = true;
    for (const Structure::Part& part : must(inspect(whole)).parts) {
      is_before_scans = is_before_scans && part.name != "SOS";
      const bool is_shared = is_before_scans && (part.name == "DQT" || part.name == "DHT");
      append(is_shared ? tables : image, ByteSpan(whole).subspan(part.offset, part.size));
    }
    append16(tables, 0xFFD9);
    EXPECT_FALSE(decode(image));
    const Decoded decoded = must(decode(image, {.tables = tables}));
    EXPECT_TRUE(same_pixels(decoded.image, turbo_pixels(whole)));
    EXPECT_TRUE(decoded.warnings.empty());
    EXPECT_EQ(must(probe(image, {.tables = tables})).width, 300);
    const Bytes other = turbo_jpeg(picture(30, 24), {.quality = 20});  // its own tables count
    EXPECT_TRUE(same_pixels(must(decode(other, {.tables = tables})).image, turbo_pixels(other)));
    EXPECT_EQ(decode(image, {.tables = ByteSpan(tables).subspan(2)}).error().code,
              ErrorCode::corrupt);
  }
}

}  // namespace
}  // namespace huffjpeg::test
