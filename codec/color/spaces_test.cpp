// Color spaces that the caller names, samples with no conversion, and backgrounds.
#include <cmath>

#include "codec/testing/deep_files.h"
#include "codec/testing/pictures.h"

namespace huffjpeg::test {
namespace {

// As a tile of a microscope slide is: RGB, with no marker or name that says so.
Bytes unmarked_rgb(const Image& image) {
  Bytes jpeg = turbo_jpeg(image, {.color_space = ColorSpace::rgb});
  jpeg = erased(jpeg, 2, end_of_segment(jpeg, marker::kApp0 + 14));
  for (std::uint8_t c = 0; c < 3; ++c)
    jpeg[find_marker(jpeg, marker::kSof0) + 10 + 3 * c] =
        jpeg[find_marker(jpeg, marker::kSos) + 5 + 2 * c] = c;
  return jpeg;
}

TEST(StoredColor, OverridesWhatTheFileSaysIfItHasSuchComponents) {
  const Image image = picture(40, 24);
  const Image right = turbo_pixels(turbo_jpeg(image, {.color_space = ColorSpace::rgb}));
  const Bytes tile = unmarked_rgb(image);
  EXPECT_TRUE(same_pixels(must(decode(tile)).image, turbo_pixels(tile)));
  EXPECT_TRUE(same_pixels(must(decode(tile, {.stored_color = ColorSpace::rgb})).image, right));
  const Bytes gray = turbo_jpeg(picture(9, 9, Content::photo, PixelFormat::gray));
  EXPECT_TRUE(
      same_pixels(must(decode(gray, {.stored_color = ColorSpace::rgb})).image, turbo_pixels(gray)));
  EXPECT_TRUE(
      fails(decode(tile, {.stored_color = ColorSpace::gray}), ErrorCode::bad_argument, "stored"));
}

TEST(StoredColor, IsAskedForWhenALosslessFileHasJfif) {
  const Image image = picture(24, 16);
  const Bytes jfif = erased(turbo_jpeg(image), 20, turbo_jpeg(image).size());
  const Bytes plain = lossless_jpeg(deepened(image, 8));
  const Bytes jpeg = inserted(erased(plain, 0, 2), 0, jfif);
  EXPECT_TRUE(fails(decode(jpeg), ErrorCode::corrupt, "stored_color"));
  EXPECT_EQ(decode(jpeg).error().remedy, Remedy::stored_color);
  const Image ycbcr = must(decode(turbo_jpeg(image), {.raw_samples = true})).image;
  const Decoded possible =
      must(decode(inserted(erased(lossless_jpeg(deepened(ycbcr, 8)), 0, 2), 0, jfif)));
  EXPECT_EQ(codes_of(possible.warnings), std::vector{WarningCode::doubtful_color});
  EXPECT_TRUE(same_pixels(possible.image, turbo_pixels(turbo_jpeg(image))));
  const Decoded told = must(decode(jpeg, {.stored_color = ColorSpace::rgb}));
  EXPECT_TRUE(told.warnings.empty());
  EXPECT_TRUE(same_pixels(told.image, image));
}

TEST(RawSamples, AreTheComponentsAtFullSize) {
  const Bytes jpeg = turbo_jpeg(picture(45, 27));
  // libjpeg converts nothing if Adobe's segment says RGB.
  const Bytes as_rgb =
      inserted(erased(jpeg, 2, 20), 2,
               segment(marker::kApp0 + 14, bytes_of(std::string("Adobe\0d\0\0\0\0\0", 12))));
  EXPECT_TRUE(same_pixels(must(decode(jpeg, {.raw_samples = true})).image, turbo_pixels(as_rgb)));
  EXPECT_TRUE(fails(decode(jpeg, {.format = PixelFormat::gray, .raw_samples = true}),
                    ErrorCode::bad_argument, "channel"));

  const Bytes ycck = turbo_jpeg(picture(20, 20, Content::photo, PixelFormat::cmyk),
                                {.color_space = ColorSpace::ycck});
  const Bytes as_cmyk = changed(ycck, end_of_segment(ycck, marker::kApp0 + 14) - 1, {0});
  EXPECT_TRUE(same_pixels(must(decode(ycck, {.raw_samples = true})).image,
                          turbo_pixels(as_cmyk, {.format = PixelFormat::cmyk})));
}

TEST(Background, IsWhiteByDefaultEvenIfOnlyOnePixelIsTransparent) {
  Image image{300, 200, PixelFormat::rgba, Bytes(4 * 300 * 200, 255)};
  const Image white = image;
  std::fill_n(image.view().row(150) + 4 * 299, 4, 0);
  for (const Effort effort : {Effort::fast, Effort::balanced})
    EXPECT_EQ(must(encode(image.view(), {.effort = effort})),
              must(encode(white.view(), {.effort = effort})));
}

TEST(Background, ShowsThroughAlphaAtEveryEffort) {
  constexpr Rgb kBlue = {0, 40, 250};
  for (const PixelFormat format : {PixelFormat::rgba, PixelFormat::bgra}) {
    Image clear = picture(50, 70, Content::noise, format);
    Image blended = clear;
    for (std::size_t at = 0; at < clear.pixels.size(); ++at) {
      const std::size_t c = format == PixelFormat::rgba ? at % 4 : 2 - at % 4;
      const double alpha = (clear.pixels[at | 3] = static_cast<std::uint8_t>(at / 4 * 5)) / 255.0;
      if (at % 4 != 3)
        blended.pixels[at] = static_cast<std::uint8_t>(
            std::lround(clear.pixels[at] * alpha + kBlue[c] * (1 - alpha)));
    }
    for (const Effort effort : {Effort::fast, Effort::balanced}) {
      const MutableImageView view{clear.pixels.data(), 50, 70, 0, format};
      EXPECT_EQ(must(encode(view, {.effort = effort, .background = kBlue})),
                must(encode(blended.view(), {.effort = effort, .background = {}})));
    }
  }
}

}  // namespace
}  // namespace huffjpeg::test
