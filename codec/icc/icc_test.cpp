// Converting to sRGB, against LittleCMS's own transform of libjpeg-turbo's pixels.
#include <gmock/gmock.h>

#include "codec/icc/srgb_converter.h"
#include "codec/support/buffer.h"
#include "codec/testing/photos.h"
#include "codec/testing/pictures.h"
#include "codec/testing/profiles.h"
#include "huffman/each_target.h"

namespace huffjpeg::test {
namespace {

PixelFormat format_for(const std::string& profile) {
  return profile == "gray"   ? PixelFormat::gray
         : profile == "cmyk" ? PixelFormat::cmyk
                             : PixelFormat::rgb;
}

Bytes jpeg_in(const std::string& profile, Content content = Content::photo) {
  return with_profile(turbo_jpeg(picture(400, 330, content, format_for(profile))),
                      profiles().at(profile));
}

TEST(Srgb, EveryKindOfProfileGivesLittleCmssColorsOnEveryTargetAndThreadCount) {
  for (const auto& entry : profiles()) {
    SCOPED_TRACE(entry.first);
    const Bytes jpeg = jpeg_in(entry.first, Content::noise);
    const Image expected =
        through_lcms(turbo_pixels(jpeg, {.format = format_for(entry.first)}), entry.second);
    const Decoded decoded = must(decode(jpeg, {.format = PixelFormat::rgb}));
    EXPECT_LE(largest_error(decoded.image, expected), 1);
    EXPECT_TRUE(decoded.warnings.empty() && decoded.edit.converted_to_srgb);
    for_each_target([&] {
      EXPECT_TRUE(same_pixels(must(decode(jpeg, {.threads = 2, .format = PixelFormat::rgb})).image,
                              decoded.image));
    });
  }
}

TEST(Srgb, AMatrixProfileIsWithinTwoLevelsOfLittleCmsAllOverTheCube) {
  Image cube{52 * 52, 52};
  for (int i = 0; i < 52 * 52 * 52; ++i) {
    for (const int step : {i % 52, i / 52 % 52, i / 52 / 52}) append8(cube.pixels, 5 * step);
  }
  for (const char* name : {"display p3", "adobe rgb", "prophoto", "linear"}) {
    const Bytes& profile = profiles().at(name);
    EXPECT_LE(largest_error(must(resize(cube.view(), {.profile = profile})).image,
                            through_lcms(cube, profile)),
              2)
        << name;
  }
}

TEST(Srgb, TheUsualMatrixProfilesAreVectorizedAndKeepGrayNeutral) {
  const Image noise = picture(700 + kVectorSlack, 4, Content::noise, PixelFormat::gray);
  const ComponentRows rows{noise.view().row(0), noise.view().row(1), noise.view().row(2),
                           noise.view().row(3)};
  Image grays{256, 1};
  for (int i = 0; i < 3 * 256; ++i) append8(grays.pixels, i / 3);
  for (const std::string name : {"display p3", "adobe rgb", "prophoto", "linear"}) {
    SCOPED_TRACE(name);
    SrgbConverter converter;
    Diagnostics diagnostics;
    ASSERT_TRUE(
        converter.prepare({profiles().at(name)}, 3, PixelFormat::rgb, 1 << 20, diagnostics));
    ASSERT_NE(converter.matrix(), nullptr);
    for (const auto& [space, format] :
         {std::pair(ColorSpace::ycbcr, PixelFormat::rgb), {ColorSpace::rgb, PixelFormat::bgra}}) {
      Bytes expected(700 * bytes_per_pixel(format));
      plain::convert_to_srgb(*converter.matrix(), rows, space, 700, format, expected.data());
      for_each_target([&, from = space, to = format] {
        Bytes made(expected.size());
        convert_to_srgb(*converter.matrix(), rows, from, 700, to, made.data());
        EXPECT_EQ(made, expected);
      });
    }
    Bytes made = grays.pixels;
    converter.convert_row(made.data(), 256);
    for (std::size_t i = 0; i < made.size(); ++i) ASSERT_EQ(made[i], made[i / 3 * 3]);
    EXPECT_EQ(std::pair(made.front(), made.back()), std::pair(std::uint8_t{0}, std::uint8_t{255}));
    if (name == "display p3") {  // it has sRGB's curve
      EXPECT_EQ(made, grays.pixels);
    }
  }
}

TEST(Srgb, AMatrixThatCannotBeFittedStillGivesLittleCmssColors) {
  const Bytes profile = must(make_profile({kD65, {0.7347, 0.2653}, {0.001, 0.99}, {0.001, 0.001}}));
  SrgbConverter converter;
  Diagnostics diagnostics;
  ASSERT_TRUE(converter.prepare({profile}, 3, PixelFormat::rgb, 1 << 20, diagnostics));
  ASSERT_EQ(converter.matrix(), nullptr);
  const Bytes jpeg = turbo_jpeg(picture(64, 48, Content::noise));
  EXPECT_LE(largest_error(must(decode(with_profile(jpeg, profile))).image,
                          through_lcms(turbo_pixels(jpeg), profile)),
            1);
}

TEST(Srgb, EveryFormatHasTheSameColors) {
  for (const auto& [name, profile] : profiles()) {
    SCOPED_TRACE(name);
    const Bytes jpeg = jpeg_in(name);
    const auto as = [&](PixelFormat format) {
      return must(decode(jpeg, {.format = format, .mirror = true})).image.pixels;
    };
    const Bytes rgb = as(PixelFormat::rgb);
    const Bytes bgra = as(PixelFormat::bgra);
    const Bytes gray = as(PixelFormat::gray);
    for (std::size_t i = 0; i < gray.size(); ++i) {
      const std::uint8_t* color = &rgb[3 * i];
      ASSERT_EQ(Bytes(&bgra[4 * i], &bgra[4 * i] + 4), (Bytes{color[2], color[1], color[0], 255}));
      ASSERT_NEAR(gray[i], 0.299 * color[0] + 0.587 * color[1] + 0.114 * color[2], 0.51);
    }
  }
}

TEST(Srgb, TheUsualSrgbProfilesKeepTheExactPixels) {
  const Bytes plain = turbo_jpeg(picture(64, 48, Content::noise));
  for (const int points : {0, 42, 182, 1024, 4096}) {
    const Decoded decoded = must(decode(with_profile(plain, srgb_profile(points))));
    EXPECT_TRUE(same_pixels(decoded.image, turbo_pixels(plain))) << points;
    EXPECT_FALSE(decoded.edit.converted_to_srgb) << points;
  }
}

TEST(Srgb, StoredColorsPlanesRawSamplesInksAndSixteenBitsAreNeverConverted) {
  const Bytes inks = jpeg_in("cmyk");
  EXPECT_TRUE(same_pixels(must(decode(inks, {.srgb = false})).image, turbo_pixels(inks)));
  EXPECT_TRUE(same_pixels(must(decode(inks, {.format = PixelFormat::cmyk})).image,
                          turbo_pixels(inks, {.format = PixelFormat::cmyk})));
  const Bytes plain = turbo_jpeg(picture(400, 330));
  const Bytes wide = jpeg_in("display p3");
  for (const DecodeOptions& options :
       {kAsStored, {.format = PixelFormat::rgb16}, {.raw_samples = true}}) {
    EXPECT_TRUE(same_pixels(must(decode(wide, options)).image, must(decode(plain, options)).image));
    EXPECT_EQ(must(probe(wide, options)).metadata.icc, profiles().at("display p3"));
  }
  Decoder decoder;
  const Bytes planes = decode_planes(decoder, wide, pieces_of(999))->samples();
  EXPECT_EQ(must(decoder.info()).metadata.icc, profiles().at("display p3"));
  EXPECT_EQ(planes, decode_planes(decoder, plain, pieces_of(999))->samples());
}

TEST(Srgb, ADecoderConvertsRowByRowAndFileAfterFile) {
  Decoder decoder;
  for (const char* name : {"display p3", "display p3", "cmyk", "prophoto"}) {
    const Bytes jpeg = jpeg_in(name);
    const auto pieces = decode_in_pieces(decoder, jpeg, {}, random_pieces(1), {.rows_at_once = 7});
    EXPECT_STREQ(what_differs(pieces, decode(jpeg)), nullptr) << name;
    EXPECT_TRUE(must(decoder.info()).metadata.icc.empty()) << name;
  }
}

TEST(Srgb, ExifsMarkerCountsAsAProfileAndGoesOnceItIsApplied) {
  const Bytes jpeg = bytes_of(photos_with_words().at("adobe rgb"));
  const Decoded decoded = must(decode(jpeg));
  EXPECT_LE(
      largest_error(decoded.image, through_lcms(turbo_pixels(jpeg), profiles().at("adobe rgb"))),
      1);
  for (const Metadata& metadata :
       {must(carry_metadata(jpeg, decoded.edit)).metadata, must(probe(jpeg)).metadata}) {
    EXPECT_THAT(text(metadata.exif),
                testing::AllOf(testing::HasSubstr("R98"), testing::Not(testing::HasSubstr("R03"))));
    EXPECT_FALSE(must(decode(must(encode(decoded.image.view(), {.metadata = metadata}))))
                     .edit.converted_to_srgb);
  }
  EXPECT_TRUE(must(decode(must(recompress(jpeg)).jpeg)).edit.converted_to_srgb);
}

TEST(Srgb, ABrokenProfileCostsOnlyTheConversion) {
  const Bytes plain = turbo_jpeg(picture(32, 32));
  const Bytes& table = profiles().at("rgb table");
  const std::size_t grid = text(table).rfind(std::string("\5\5\5\0\0\0\0\0", 8));
  for (const Bytes& profile : {Bytes{1, 2, 3}, erased(profiles().at("display p3"), 200, 400),
                               profiles().at("cmyk"), changed(table, grid, {255, 255, 255})}) {
    const Bytes jpeg = with_profile(plain, profile);
    const Decoded decoded = must(decode(jpeg));
    EXPECT_TRUE(same_pixels(decoded.image, turbo_pixels(plain)));
    EXPECT_EQ(codes_of(decoded.warnings), std::vector{WarningCode::broken_metadata});
    EXPECT_EQ(must(probe(jpeg)).warnings, decoded.warnings);
  }
}

TEST(Srgb, RecompressingCarriesAProfileThatFitsAndAppliesAnyOther) {
  for (const auto& [name, profile] : profiles()) {
    const Bytes jpeg = jpeg_in(name);
    for (const RecompressOptions& options : {RecompressOptions{.quality = 97},
                                             {.gray = true, .quality = 97},
                                             {.quality = 97, .srgb = true},
                                             {.target_size = 2 * jpeg.size(), .srgb = true}}) {
      const Bytes made = must(recompress(jpeg, options)).jpeg;
      const bool travels = !options.srgb && name != "cmyk" && (!options.gray || name == "gray");
      EXPECT_EQ(must(probe(made, kAsStored)).metadata.icc, travels ? profile : Bytes()) << name;
      const DecodeOptions shown{.format = options.gray ? PixelFormat::gray : PixelFormat::rgb};
      EXPECT_GT(psnr(must(decode(made, shown)).image, must(decode(jpeg, shown)).image), 30) << name;
    }
  }
}

TEST(MakeProfile, DescribesItsPrimariesAndRefusesImpossibleOnes) {
  const Image image = picture(64, 64, Content::noise);
  EXPECT_TRUE(same_pixels(through_lcms(image, must(make_profile(kDisplayP3Primaries))),
                          through_lcms(image, profiles().at("display p3"))));
  EXPECT_TRUE(fails(make_profile({kD65, kD65, kD65, kD65}), ErrorCode::bad_argument, "primaries"));
}

}  // namespace
}  // namespace huffjpeg::test
