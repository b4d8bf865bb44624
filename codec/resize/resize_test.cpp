// Resizing, against a Lanczos filter in real numbers that is written straight from its formula.
// tools/check/resize/ holds all three filters against Pillow.
#include <cmath>
#include <cstring>
#include <numbers>
#include <random>

#include "codec/resize/geometry.h"
#include "codec/testing/pictures.h"
#include "codec/testing/pieces.h"
#include "huffman/each_target.h"

namespace huffjpeg::test {
namespace {

// Shrinks the rows of a table of pixels, and transposes it.
std::vector<double> shrink_rows(const std::vector<double>& in, int width, int channels, int to) {
  const int height = static_cast<int>(in.size()) / width / channels;
  const auto sinc = [](double x) {
    return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
  };
  std::vector<double> out(static_cast<std::size_t>(to) * height * channels);
  for (int x = 0; x < to; ++x) {
    double* column = &out[static_cast<std::size_t>(x) * height * channels];
    double total = 0;
    for (int from = 0; from < width; ++from) {
      const double distance =
          ((from + 0.5) * to / width - (x + 0.5)) * std::min(1.0 * width / to, 1.0);
      if (std::abs(distance) >= 3) continue;
      const double weight = sinc(distance) * sinc(distance / 3);
      total += weight;
      for (int i = 0; i < height * channels; ++i)
        column[i] += weight * in[(i / channels * width + from) * channels + i % channels];
    }
    for (int i = 0; i < height * channels; ++i) column[i] /= total;
  }
  return out;
}

// Like Pillow, it rounds and clamps after each pass.
Image by_the_formula(const Image& image, const Size& size) {
  const int channels = bytes_per_pixel(image.format);
  std::vector across =
      shrink_rows({image.pixels.begin(), image.pixels.end()}, image.width, channels, size.width);
  for (double& sample : across) sample = std::floor(std::clamp(sample + 0.5, 0.0, 255.0));
  Image result{size.width, size.height, image.format};
  for (const double sample : shrink_rows(across, image.height, channels, size.height))
    result.pixels.push_back(static_cast<std::uint8_t>(std::clamp(sample + 0.5, 0.0, 255.0)));
  return result;
}

Result<Image> shrink_to_fit(const ImageView& image, const Size& box) {
  const Result<Resized> resized = resize(image, {.fit = box, .ignore_alpha = true});
  return resized ? Result<Image>(resized->image) : resized.error();
}

TEST(Fit, KeepsTheShapeAndNeverEnlarges) {
  const auto fitted_size = [](const Size& picture, const Size& box) {
    return Geometry(picture, 1, {.fit = box}).output();
  };
  EXPECT_EQ(fitted_size({4000, 3000}, {1600, 1600}), (Size{1600, 1200}));
  EXPECT_EQ(fitted_size({3000, 4000}, {1600, 1600}), (Size{1200, 1600}));
  EXPECT_EQ(fitted_size({3000, 4000}, {1600, 0}), (Size{1600, 2133}));
  EXPECT_EQ(fitted_size({4000, 3000}, {0, 500}), (Size{667, 500}));
  EXPECT_EQ(fitted_size({400, 300}, {1600, 1600}), (Size{400, 300}));
  EXPECT_EQ(fitted_size({400, 300}, {}), (Size{400, 300}));
  EXPECT_EQ(fitted_size({65535, 2}, {10, 10}), (Size{10, 1}));
}

TEST(Fit, OfPixelsIsTheFormulaOnEveryTarget) {
  for (const PixelFormat format : {PixelFormat::gray, PixelFormat::rgb, PixelFormat::bgra}) {
    const Image image = picture(203, 197, Content::photo, format);
    for (const int side : {202, 132, 67, 66, 9, 1}) {
      const Image first = must(shrink_to_fit(image.view(), {side, side}));
      EXPECT_LE(largest_error(first, by_the_formula(image, {first.width, first.height})), 1)
          << side;
      for_each_target([&] {
        EXPECT_TRUE(same_pixels(must(shrink_to_fit(image.view(), {side, side})), first)) << side;
      });
    }
    EXPECT_TRUE(same_pixels(must(shrink_to_fit(image.view(), {203, 999})), image));
  }
}

TEST(Resize, WeighsColorsByAlpha) {
  const Bytes red_and_clear = {255, 0, 0, 255, 0, 255, 0, 0};
  const ImageView two{red_and_clear.data(), 2, 1, 0, PixelFormat::rgba};
  EXPECT_EQ(must(resize(two, {.size = {1, 1}})).image.pixels, (Bytes{255, 0, 0, 128}));
  EXPECT_EQ(must(resize(two, {.size = {1, 1}, .ignore_alpha = true})).image.pixels,
            (Bytes{128, 128, 0, 128}));

  // Twelve bits, in more rows than are weighed at once.
  std::vector<std::uint16_t> deep;
  for (int i = 0; i < 200; ++i) deep.insert(deep.end(), {1000, 0, 0, 4095, 0, 4095, 0, 0});
  const Image small = must(resize({reinterpret_cast<const std::uint8_t*>(deep.data()), 2, 200, 0,
                                   PixelFormat::rgba16},
                                  {.size = {1, 1}}))
                          .image;
  std::array<std::uint16_t, 4> pixel{};
  std::memcpy(pixel.data(), small.pixels.data(), sizeof pixel);
  EXPECT_EQ(pixel, (std::array<std::uint16_t, 4>{1000, 0, 0, 2048}));
}

TEST(Fit, LeavesAFlatPictureFlatToItsEdges) {
  for (const Size size : {Size{1, 300}, {300, 1}, {3, 2}, {1001, 131}, {257, 513}}) {
    Image flat{size.width, size.height, PixelFormat::gray};
    flat.pixels.assign(static_cast<std::size_t>(size.width) * size.height, 200);
    const Bytes jpeg = turbo_jpeg(flat, {.quality = 100});
    for (const int side : {1, 2, 23, 129, 299}) {
      for (const Image& small : {must(shrink_to_fit(flat.view(), {side, side})),
                                 must(decode(jpeg, {.fit = {side, side}})).image}) {
        EXPECT_EQ(std::ranges::count(small.pixels, 200), small.width * small.height);
      }
    }
  }
}

TEST(Fit, OfAJpegIsCloseToShrinkingTheWholeDecodeInEveryOrientation) {
  for (int tag = 1; tag <= 8; ++tag) {
    Metadata metadata;
    ASSERT_TRUE(metadata.set_orientation(tag));
    const Bytes jpeg =
        must(encode(picture(523, 389).view(), {.effort = Effort::fast, .metadata = metadata}));
    const Image whole = upright(turbo_pixels(jpeg), tag);
    for (const int width : {300, 75, 37, 18}) {  // one for each scale of the transform
      const Image small = must(decode(jpeg, {.apply_orientation = true, .fit = {width, 0}})).image;
      ASSERT_EQ(small.width, width);
      EXPECT_GT(psnr(small, by_the_formula(whole, {width, small.height})), 43)
          << tag << ' ' << width;
    }
  }
}

TEST(Fit, ComesAfterTheScaleAndTheRegion) {
  Image image = picture(400, 300, Content::photo, PixelFormat::gray);
  const Bytes jpeg = turbo_jpeg(image);
  const Rect odd{33, 17, 301, 203};
  EXPECT_GT(psnr(must(decode(jpeg, {.region = odd, .fit = {20, 20}})).image,
                 by_the_formula(crop(turbo_pixels(jpeg), odd), {20, 13})),
            45);
  const Image half = must(decode(jpeg, {.scale_denominator = 2})).image;
  EXPECT_TRUE(
      same_pixels(must(decode(jpeg, {.scale_denominator = 2, .fit = {300, 0}})).image, half));
  const Image part =
      must(decode(jpeg, {.scale_denominator = 2, .region = Rect{8, 4, 160, 120}, .fit = {16, 0}}))
          .image;
  EXPECT_GT(psnr(part, by_the_formula(crop(half, {8, 4, 160, 120}), {16, 12})), 43);
}

TEST(Fit, DoesNotDependOnPiecesRowsThreadsOrPreviews) {
  Decoder decoder;
  for (const bool progressive : {false, true}) {
    const Bytes whole = turbo_jpeg(picture(520, 700), {.progressive = progressive});
    for (const ByteSpan jpeg : {ByteSpan(whole), ByteSpan(whole).first(whole.size() * 2 / 3)}) {
      for (const int height : {699, 258, 129, 30}) {
        DecodeOptions options{.fit = {0, height}};
        const Result<Decoded> expected = decode(jpeg, options);
        ASSERT_EQ(expected->damaged, jpeg.size() < whole.size());
        options.threads = 2;
        EXPECT_STREQ(what_differs(decode_streamed(jpeg, 999, options), expected), nullptr);
        for (const Reading reading : {Reading{1, false}, {50, false}, {0, true}}) {
          const auto got = decode_in_pieces(decoder, jpeg, options, random_pieces(height), reading);
          EXPECT_STREQ(what_differs(got, expected), nullptr) << height;
        }
      }
    }
  }
}

TEST(Fit, CountsAsSoundOnlyRowsThatDamageDidNotReach) {
  const Bytes jpeg = turbo_jpeg(picture(300, 400));
  const Image good = must(decode(jpeg, {.fit = {0, 150}})).image;
  const Decoded cut = must(decode(ByteSpan(jpeg).first(jpeg.size() / 2), {.fit = {0, 150}}));
  EXPECT_NEAR(cut.sound_rows, 70, 30);
  const Rect sound{0, 0, good.width, cut.sound_rows};
  EXPECT_TRUE(same_pixels(crop(cut.image, sound), crop(good, sound)));
}

TEST(Fit, In16BitsAgreesWith8AndStaysInRange) {
  const Bytes jpeg = turbo_jpeg(picture(200, 150, Content::pattern));
  const Image narrow = must(decode(jpeg, {.fit = {170, 0}})).image;
  const Image wide = must(decode(jpeg, {.format = PixelFormat::rgb16, .fit = {170, 0}})).image;
  std::vector<std::uint16_t> samples(narrow.pixels.size());
  ASSERT_EQ(wide.pixels.size(), 2 * samples.size());
  std::memcpy(samples.data(), wide.pixels.data(), wide.pixels.size());
  EXPECT_TRUE(std::ranges::equal(samples, narrow.pixels));
}

TEST(Fit, RefusesWhatCannotBeDone) {
  const Image image = picture(40, 30);
  const Bytes jpeg = turbo_jpeg(image);
  EXPECT_TRUE(fails(decode(jpeg, {.fit = {-1, 5}}), ErrorCode::bad_argument, "negative"));
  EXPECT_TRUE(fails(shrink_to_fit(image.view(), {5, -1}), ErrorCode::bad_argument, "negative"));
  EXPECT_TRUE(fails(shrink_to_fit({nullptr, 4, 4}, {2, 2}), ErrorCode::bad_argument, "null"));
  Decoder decoder({.fit = {20, 20}});
  EXPECT_TRUE(
      fails(decode_planes(decoder, jpeg, pieces_of(999)), ErrorCode::bad_argument, "resized"));
}

TEST(Fit, ShowsNothingOfWhatTheLastBlocksHide) {
  for (const Sampling sampling : {Sampling{1, 1}, {2, 2}, {2, 1}, {1, 2}}) {
    Image image{1408, 1408, PixelFormat::rgb, Bytes(3 * 1408 * 1408, 255)};
    for (int i = 0; i < 1408 * 1408; ++i) {
      if (i % 1408 >= 1402 || i / 1408 >= 1402) image.pixels[3 * i] = image.pixels[3 * i + 1] = 0;
    }
    // As a lossless crop leaves it. The last white column and row share their color with no other.
    Bytes jpeg = turbo_jpeg(image, {.quality = 100, .sampling = {sampling}});
    jpeg = changed(jpeg, find_marker(jpeg, marker::kSof0) + 5, {5, 122, 5, 122});
    for (const int side : {200, 100, 50, 5})
      EXPECT_GE(std::ranges::min(must(decode(jpeg, {.fit = {side, side}})).image.pixels), 253)
          << side;
  }
}

// White, with the outermost pixels of the rectangle black, and blue around that.
Image framed(const Size& size, const Rect& frame) {
  Image image{size.width, size.height};
  for (int y = -frame.y; y < size.height - frame.y; ++y) {
    for (int x = -frame.x; x < size.width - frame.x; ++x) {
      const int depth = std::min({x, y, frame.width - 1 - x, frame.height - 1 - y});
      const std::uint8_t level = depth > 0 ? 255 : 0;
      image.pixels.insert(image.pixels.end(),
                          {level, level, depth < 0 ? std::uint8_t{255} : level});
    }
  }
  return image;
}

TEST(Fit, KeepsAThinBorderOnAllSidesAndShowsNothingOutsideACrop) {
  const Size size{1363, 1325};
  for (const Rect& frame : {Rect{0, 0, size.width, size.height}, {21, 35, 1329, 1283}}) {
    const Image image = framed(size, frame);
    for (const turbo::EncodeSettings& settings :
         {turbo::EncodeSettings{.quality = 100, .sampling = {{1, 1}}},
          {.quality = 100, .sampling = {{1, 1}}, .progressive = true},
          {.quality = 100, .sampling = {{2, 2}}},
          {.quality = 100, .sampling = {{2, 1}}}}) {
      const Bytes jpeg = turbo_jpeg(image, settings);
      const Image whole = turbo_pixels(jpeg);
      for (const int side : {200, 100, 50}) {  // one for each scale of the transform
        const DecodeOptions options{.threads = 2, .region = frame, .fit = {side, side}};
        const Image small = must(decode(jpeg, options)).image;
        const Image expected =
            must(resize(whole.view(), {.crop = frame, .fit = {side, side}})).image;
        // The frame darkens the outer pixels by about side / 5. In a plane that is halved, it
        // shares its samples with the blue.
        const bool shares_color = frame.x != 0 && settings.sampling[0].horizontal == 2;
        EXPECT_LE(largest_error(small, expected), (shares_color ? 2 : 1) * (1 + side / 16))
            << frame.x << ' ' << side;
        DecodeOptions wide = options;
        wide.format = PixelFormat::gray16;
        const Image deep = must(decode(jpeg, wide)).image;
        EXPECT_NEAR(deep.pixels[deep.pixels.size() - 2],
                    expected.pixels[expected.pixels.size() - 2], 2 + side / 16.0);
      }
    }
  }
}

TEST(Fit, OfColoredLinesAmongAPhotographIsCloseToShrinkingTheWholeDecodeOnAnyThreads) {
  Image image = picture(640, 420);
  const Rect lines{0, 100, 640, 90};
  for (int i = lines.y * 640; i < (lines.y + lines.height) * 640; ++i) {
    const std::uint8_t level = (i % 640 + i / 640 / 4) % 11 < 3 ? 0 : 255;
    std::ranges::copy(Rgb{255, level, level}, &image.pixels[3 * i]);
  }
  for (const Sampling sampling : {Sampling{1, 1}, {2, 2}, {2, 1}, {1, 2}, {4, 1}}) {
    const Bytes jpeg = turbo_jpeg(image, {.sampling = {sampling}});
    const Image small = must(decode(jpeg, {.fit = {256, 0}})).image;
    const Image expected = by_the_formula(turbo_pixels(jpeg), {256, 168});
    EXPECT_GT(psnr(small, expected), 47);
    EXPECT_LE(largest_error(crop(small, {0, 46, 256, 26}), crop(expected, {0, 46, 256, 26})), 1);
    for (const int threads : {2, 3}) {
      for_each_target([&] {
        EXPECT_TRUE(
            same_pixels(must(decode(jpeg, {.threads = threads, .fit = {256, 0}})).image, small));
      });
    }
  }
}

TEST(Resize, AThinPictureNeedsMemoryOnlyInStepWithItsInputAndOutput) {
  for (const auto& [from, to] : {std::pair(Size{6000, 1}, Size{300, 300}),
                                 {{4000, 10}, {10, 4000}},
                                 {{10, 4000}, {4000, 10}}}) {
    const Bytes jpeg = turbo_jpeg(picture(from.width, from.height));
    const Image small = must(decode(jpeg, {.limits = {.max_memory = 8 << 20}, .size = to})).image;
    const Image whole = turbo_pixels(jpeg);
    EXPECT_GT(psnr(small, must(resize(whole.view(), {.size = to})).image), 45);
  }
  // The order that such a picture takes gives the same as the usual one, but for rounding.
  const Image tall = picture(5, 300);
  ASSERT_TRUE(Geometry({5, 300}, 1, {.size = {200, 6}}).resizing->goes_down_first());
  EXPECT_GT(
      psnr(must(resize(tall.view(), {.size = {200, 6}})).image, by_the_formula(tall, {200, 6})),
      45);
}

TEST(Resize, GivesAnySizeAfterAnyCropTurnAndMirror) {
  const Image image = picture(150, 110);
  const Bytes plain = turbo_jpeg(image);
  std::mt19937 random(1);
  const auto up_to = [&](int most) { return 1 + static_cast<int>(random() % most); };
  Decoder decoder;
  for (int trial = 0; trial < 60; ++trial) {
    const int tag = up_to(8);
    const Image seen = upright(turbo_pixels(plain), tag);
    Rect part{0, 0, up_to(seen.width), up_to(seen.height)};
    part.x = up_to(seen.width - part.width + 1) - 1;
    part.y = up_to(seen.height - part.height + 1) - 1;
    const Size size{30 + up_to(200), 30 + up_to(200)};
    const bool mirror = trial % 2 == 0;
    const Image expected = upright(by_the_formula(crop(seen, part), size), mirror ? 2 : 1);
    const ResizeOptions steps{.orientation = tag, .crop = part, .size = size, .mirror = mirror};
    const Image resized = must(resize(turbo_pixels(plain).view(), steps)).image;
    EXPECT_GT(psnr(resized, expected), 45) << trial;

    const Bytes jpeg = with_exif_orientation(plain, tag);
    const DecodeOptions options{
        .apply_orientation = true, .region = part, .size = size, .mirror = mirror};
    const Image decoded = must(decode(jpeg, options)).image;
    EXPECT_GT(psnr(decoded, expected), 45) << trial;
    EXPECT_TRUE(
        same_pixels(must(decode_in_pieces(decoder, jpeg, options, pieces_of(300))).image, decoded));
  }
}

TEST(Resize, EnlargesRowByRowAndByAnyFactor) {
  const Bytes jpeg = turbo_jpeg(picture(9, 20));
  for (const Size size : {Size{3, 3000}, {700, 21}, {0, 333}}) {
    const DecodeOptions options{.size = size};
    const Result<Decoded> whole = decode(jpeg, options);
    const Size made{whole->image.width, whole->image.height};
    EXPECT_EQ(made, (size.width == 0 ? Size{150, 333} : size));
    EXPECT_GT(psnr(whole->image, by_the_formula(turbo_pixels(jpeg), made)), 45);
    Decoder decoder;
    EXPECT_STREQ(what_differs(decode_in_pieces(decoder, jpeg, options, pieces_of(50), {1}), whole),
                 nullptr);
    EXPECT_STREQ(what_differs(decode_streamed(jpeg, 50, options), whole), nullptr);
  }
}

TEST(Resize, AFillCoversTheBoxAndCutsTheRestEvenly) {
  const Image image = picture(121, 60);
  const auto filled = [&](const Image& from, const Size& box) {
    return must(resize(from.view(), {.fill = box}));
  };
  EXPECT_TRUE(same_pixels(filled(image, {60, 60}).image, crop(image, {30, 0, 60, 60})));
  EXPECT_GT(psnr(filled(image, {61, 120}).image,
                 crop(by_the_formula(image, {242, 120}), {90, 0, 61, 120})),
            25);
  EXPECT_GT(psnr(filled(image, {242, 40}).image,
                 by_the_formula(crop(image, {0, 20, 121, 20}), {242, 40})),
            50);
  // Half a pixel goes from each side, or a mirror would change what is shown.
  EXPECT_GT(
      psnr(upright(filled(upright(image, 2), {30, 30}).image, 2), filled(image, {30, 30}).image),
      55);
  EXPECT_TRUE(filled(image, {30, 30}).edit.cropped);
  EXPECT_FALSE(filled(image, {242, 120}).edit.cropped);
  EXPECT_TRUE(fails(resize(image.view(), {.fill = {30, 0}}), ErrorCode::bad_argument, "fill"));
}

TEST(Fit, KeepsAll16Bits) {
  Image flat{70, 70, PixelFormat::gray16};
  flat.pixels.assign(2 * 70 * 70, 0xF0);
  const Image small = must(shrink_to_fit(flat.view(), {33, 33}));
  EXPECT_EQ(std::ranges::count(small.pixels, 0xF0), 2 * 33 * 33);
}

}  // namespace
}  // namespace huffjpeg::test
