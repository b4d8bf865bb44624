// Tests of color management. Expected values are worked from the published formulas and matrices of
// sRGB, BT.2087 and BT.2100, and a profile is judged by what LittleCMS shows for it.
#include <gmock/gmock.h>
#include <lcms2.h>

#include "tools/jpegtool/imageio/color_management.h"
#include "tools/jpegtool/imageio/test_support.h"

namespace huffjpeg::imageio {
namespace {

using namespace std::string_literals;
using enum png::ColorType;
using testing::ElementsAre;
using testing::HasSubstr;

using PngChunk = PngChunks::value_type;

PngChunk gamma(std::uint32_t value) { return {"gAMA", big_endian_words({value})}; }
PngChunk code_points(std::uint8_t primaries, std::uint8_t transfer, bool full_range = true) {
  return {"cICP", bytes({primaries, transfer, 0, full_range})};
}
PngChunk embedded(const std::string& profile) { return {"iCCP", "p\0\0"s + deflated(profile)}; }

const PngChunk kLinear = gamma(100000);
const PngChunk kSrgb = {"sRGB", "\0"s};
const PngChunk kBt709 = {"cHRM",
                         big_endian_words({31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000})};
const PngChunk kBt2020 = {
    "cHRM", big_endian_words({31270, 32900, 70800, 29200, 17000, 79700, 13100, 4600})};
const std::string kBrown = bytes({150, 120, 90});

Picture brown_with(const PngChunks& chunks) {
  return picture_of(make_png({1, 1}, '\0' + kBrown, chunks));
}

Picture deep_row(png::ColorType type, const std::vector<int>& samples, const PngChunks& chunks) {
  std::string row(1, 0);
  for (const int sample : samples)
    row += big_endian_words({static_cast<std::uint32_t>(sample)}).substr(2);
  png::Header header{1, 1, 16, type};
  header.width = static_cast<std::uint32_t>(samples.size()) / header.channels();
  return picture_of(make_png(header, row, chunks));
}

// The first pixel, as a color-managed viewer shows it on an sRGB screen.
Color shown(const Picture& picture) {
  Color color{};
  std::copy_n(picture.view.data, 3, color.begin());
  const std::vector<std::uint8_t>& icc = picture.metadata.icc;
  if (icc.empty()) return color;
  cmsHPROFILE from = cmsOpenProfileFromMem(icc.data(), static_cast<cmsUInt32Number>(icc.size()));
  cmsHPROFILE to = cmsCreate_sRGBProfile();
  cmsHTRANSFORM transform = cmsCreateTransform(from, TYPE_RGB_8, to, TYPE_RGB_8, 0, 0);
  cmsDoTransform(transform, picture.view.data, color.data(), 1);
  cmsDeleteTransform(transform);
  cmsCloseProfile(from);
  cmsCloseProfile(to);
  return color;
}

auto is_near(int red, int green, int blue) {
  const auto near = [](int level) {
    return testing::AllOf(testing::Ge(level - 1), testing::Le(level + 1));
  };
  return ElementsAre(near(red), near(green), near(blue));
}

std::string save_and_close(cmsHPROFILE profile) {
  cmsUInt32Number size = 0;
  cmsSaveProfileToMem(profile, nullptr, &size);
  std::string saved(size, 0);
  cmsSaveProfileToMem(profile, saved.data(), &size);
  cmsCloseProfile(profile);
  return saved;
}

std::string linear_gray_profile() {
  cmsToneCurve* curve = cmsBuildGamma(nullptr, 1);
  cmsHPROFILE profile = cmsCreateGrayProfile(cmsD50_xyY(), curve);
  cmsFreeToneCurve(curve);
  return save_and_close(profile);
}

TEST(PngColor, WhatIsNearlySrgbOrOverriddenBySrgbIsLeftAlone) {
  for (const PngChunks& chunks :
       std::vector<PngChunks>{{gamma(45455)},
                              {gamma(45000), kBt709},
                              {kBt709},
                              {code_points(1, 13)},
                              {kLinear, kBt2020, kSrgb},
                              {embedded(profile_for("RGB ")), kLinear, code_points(1, 13)}}) {
    const Picture picture = brown_with(chunks);
    EXPECT_EQ(pixels_of(picture), kBrown);
    EXPECT_THAT(picture.metadata.icc, ElementsAre());
    EXPECT_THAT(notes_of(picture), ElementsAre());
    EXPECT_THAT(warnings_of(picture), ElementsAre());
  }
}

TEST(PngColor, AProfileOutranksSrgbAndGamma) {
  const Picture picture = brown_with({kLinear, kSrgb, embedded(profile_for("RGB "))});
  EXPECT_EQ(pixels_of(picture), kBrown);
  EXPECT_EQ(text_of(picture.metadata.icc), profile_for("RGB "));
}

TEST(PngColor, AFarCurveIsConvertedFromAllSixteenBits) {
  // 20/65535 of white is level 1, and would be 0 by way of 8 linear bits. 18% is 118.
  for (const PngChunk& chunk : {kLinear, code_points(1, 8)}) {
    const Picture picture = deep_row(gray, {0, 20, 11796, 65535}, {chunk, kBt2020});
    EXPECT_EQ(pixels_of(picture), bytes({0, 1, 118, 255}));
    EXPECT_THAT(picture.metadata.icc, ElementsAre());
    EXPECT_THAT(notes_of(picture), ElementsAre(HasSubstr("gamma")));
  }
}

TEST(PngColor, EachTransferCodeGivesItsMiddleGray) {
  // The signal for 18% of white, by the formulas of H.273.
  const std::vector<std::pair<std::uint8_t, double>> signals = {
      {1, 0.4090}, {5, 0.5420}, {7, 0.4023}, {9, 0.6276}, {10, 0.7021}, {17, 0.5000}};
  for (const auto& [code, signal] : signals) {
    EXPECT_EQ(pixels_of(deep_row(gray, {static_cast<int>(signal * 65535)}, {code_points(1, code)})),
              bytes({118}))
        << int{code};
  }
}

TEST(PngColor, APaletteIsConvertedButAlphaAndTheBackgroundAreNot) {
  const std::string file = make_png(
      {3, 1, 8, palette}, bytes({0, 0, 1, 2}),
      {kLinear, {"PLTE", bytes({128, 0, 255, 9, 9, 9, 0, 0, 0})}, {"tRNS", bytes({255, 0, 51})}});
  EXPECT_EQ(pixels_of(picture_of(file, {.background = {50, 100, 200}})),
            bytes({188, 0, 255, 50, 100, 200, 40, 80, 160}));
}

TEST(PngColor, NarrowRangeIsWidened) {
  const PngChunks narrow = {code_points(1, 13, false)};
  EXPECT_EQ(pixels_of(picture_of(make_png({4, 1, 8, gray}, bytes({0, 3, 16, 89, 235}), narrow))),
            bytes({0, 0, 85, 255}));
  EXPECT_EQ(pixels_of(deep_row(gray, {16 * 256, 89 * 256, 235 * 256}, narrow)),
            bytes({0, 85, 255}));
}

TEST(PngColor, WidePrimariesAreDescribedByAProfile) {
  for (const PngChunks& chunks :
       std::vector<PngChunks>{{kBt2020}, {code_points(9, 13), embedded(profile_for("RGB "))}}) {
    const Picture picture = brown_with(chunks);
    EXPECT_EQ(pixels_of(picture), kBrown);
    EXPECT_THAT(shown(picture), is_near(167, 116, 85));
  }
  EXPECT_THAT(shown(brown_with({kBt2020, gamma(45455)})), is_near(169, 116, 84));
  EXPECT_THAT(shown(brown_with({kBt2020, kLinear})), is_near(214, 180, 157));
}

TEST(PngColor, EveryPrimariesCodeKeepsGrayNeutral) {
  for (const std::uint8_t code : bytes_of("\1\4\5\6\7\10\11\12\13\14\26")) {
    const Picture picture = picture_of(make_png({1, 1}, "\0ddd"s, {code_points(code, 13)}));
    EXPECT_THAT(shown(picture), is_near(100, 100, 100)) << int{code};
    EXPECT_EQ(picture.metadata.icc.empty(), code == 1);
  }
}

TEST(PngColor, AProfileThatWeMakeHasAFixedDate) {
  EXPECT_EQ(text_of(brown_with({kBt2020}).metadata.icc).substr(24, 12),
            big_endian_words({2000 << 16 | 1, 1 << 16, 0}));
}

TEST(PngColor, TheBackgroundIsSrgbWhateverTheProfile) {
  const ReadOptions options{.background = {200, 100, 50}};
  const std::string clear = make_png({1, 1, 8, rgb_alpha}, std::string(5, 0), {kBt2020});
  EXPECT_THAT(shown(picture_of(clear, options)), is_near(200, 100, 50));

  const std::string grays = make_png({2, 1, 8, gray_alpha}, bytes({0, 128, 255, 0, 0}),
                                     {embedded(linear_gray_profile())});
  EXPECT_EQ(pixels_of(picture_of(grays, options)), bytes({188, 188, 188, 200, 100, 50}));
  EXPECT_EQ(pixels_of(picture_of(grays, {.background = {188, 188, 188}})), bytes({128, 128}));
}

TEST(PngColor, NonsenseGivesAWarningAndTheNextChunkCounts) {
  for (const PngChunk& bad :
       {gamma(0), gamma(0xFFFFFFFF), PngChunk{"gAMA", "x"}, PngChunk{"cHRM", std::string(32, 0)},
        PngChunk{"cHRM",
                 big_endian_words({31270, 32900, 10000, 10000, 20000, 20000, 30000, 30000})},
        PngChunk{"sRGB", ""}, code_points(2, 2), PngChunk{"cICP", bytes({1, 13, 1, 1})},
        PngChunk{"iCCP", "p\0\0junk"s}, embedded("junk"), embedded(profile_for("GRAY")),
        embedded(profile_for("RGB ").substr(0, 150))}) {
    const Picture picture = brown_with({bad, kLinear});
    EXPECT_EQ(pixels_of(picture), bytes({202, 182, 160})) << bad.first;
    EXPECT_THAT(picture.metadata.icc, ElementsAre());
    EXPECT_THAT(warnings_of(picture), ElementsAre(HasSubstr("dropped"))) << bad.first;
  }
}

TEST(PngColor, AChunkAfterTheImageDataDoesNotCount) {
  const Picture picture =
      picture_of(png_of_chunks({1, 1}, {{"IDAT", deflated('\0' + kBrown)}, kLinear}));
  EXPECT_EQ(pixels_of(picture), kBrown);
  EXPECT_THAT(warnings_of(picture), ElementsAre(HasSubstr("gAMA")));
}

// BT.2408 gives the signals for 18% gray and for reference white: 38% and 58% in PQ, and 38% and
// 75% in HLG. Its gray card is at 26 nits, which is level 100 when white is 203.
TEST(PngColor, HdrWithoutHighlightsHasReferenceWhiteAsWhite) {
  const std::vector<std::pair<std::uint8_t, std::vector<int>>> cases = {{16, {0, 24906, 38055}},
                                                                        {18, {0, 24765, 49151}}};
  for (const auto& [transfer, samples] : cases) {
    const Picture picture = deep_row(gray, samples, {code_points(9, transfer)});
    EXPECT_THAT(shown(picture), is_near(0, 100, 255));
    EXPECT_THAT(warnings_of(picture), ElementsAre(HasSubstr("HDR")));
  }
}

TEST(PngColor, HdrHighlightsAreCompressedAndMidtonesStay) {
  const std::string levels =
      pixels_of(deep_row(gray, {24906, 38055, 43000, 49271}, {code_points(9, 16)}));
  const ByteSpan level = bytes_of(levels);  // of 26, 203, about 410 and 1000 nits
  EXPECT_EQ(level[0], 100);
  EXPECT_GT(level[1], 215);
  EXPECT_GT(level[2], level[1] + 5);
  EXPECT_LT(level[2], 250);
  EXPECT_EQ(level[3], 255);
}

TEST(PngColor, HdrIsBroughtIntoSrgbsPrimaries) {
  // BT.2020's (0.6274, 0.0691, 0.0164) of reference white is sRGB's red.
  const Picture picture =
      deep_row(rgb, {34900, 21431, 14422}, {embedded(profile_for("RGB ")), code_points(9, 16)});
  EXPECT_THAT(picture.metadata.icc, ElementsAre());
  EXPECT_THAT(shown(picture), is_near(255, 0, 0));
}

}  // namespace
}  // namespace huffjpeg::imageio
