// Tests of encode, decode, optimize and transform.
#include "codec/testing/profiles.h"
#include "codec/testing/turbo.h"
#include "tools/jpegtool/imageio/sample_error.h"
#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

using files::bytes_of;
using files::text_of;
using imageio::bytes;
using testing::Pair;
using Convert = ToolTest;

Metadata everything(std::uint8_t orientation) {
  Metadata metadata{.xmp = "<x/>", .density = Density{300, 200, Density::Unit::inch}};
  imageio::append(metadata.icc, bytes_of(imageio::profile_for("RGB ")));
  imageio::append(metadata.exif, bytes_of(imageio::exif_with_orientation(orientation)));
  return metadata;
}

TEST_F(Convert, DecodeGivesDjpegsPixelsInEveryFormat) {
  for (const std::string name : {"o.png", "o.BMP", "o.tga", "o.ppm", "o.pam"}) {
    EXPECT_THAT(run("jpegtool decode 'ä b.jpg' " + name), Succeeds());
    EXPECT_EQ(pixels(name), pixels("ä b.png")) << name;
  }
  EXPECT_THAT(run("jpegtool decode 'ä b.jpg' o.pgm"), Succeeds());
  const auto gray = turbo::decode(bytes_of(folder.read("ä b.jpg")), {.format = PixelFormat::gray});
  EXPECT_EQ(pixels("o.pgm"), text_of(gray->image.pixels));
}

TEST_F(Convert, EncodePassesItsOptionsToTheLibraryWhateverTheInputIsCalled) {
  const auto expect_same = [&](const std::string& flags, const EncodeOptions& options) {
    EXPECT_EQ(run("cp 'ä b.png' WRONG.GIF; jpegtool encode WRONG.GIF - " + flags).out,
              text_of(*encode(picture("ä b.png").view, options)))
        << flags;
  };
  expect_same("", {.quality = 85, .effort = Effort::balanced});
  expect_same("-q 40 --effort fast --restart 3",
              {.quality = 40, .effort = Effort::fast, .restart_interval = 3});
  expect_same("--effort best --progressive --subsampling 422",
              {.effort = Effort::best, .subsampling = Subsampling::s422, .progressive = true});
  expect_same("--target-size 0.9k", {.target_size = 900});
  expect_same("--target-size 1KiB", {.target_size = 1024});
}

TEST_F(Convert, ATargetSizeThatCannotBeMetWritesNothing) {
  EXPECT_THAT(run("jpegtool encode 'ä b.png' o.jpg --target-size 50"), ExitsWith(1, "ä b.png: "));
  EXPECT_FALSE(exists("o.jpg"));
}

TEST_F(Convert, TransparencyShowsTheBackgroundAndGrayStaysGray) {
  folder.write("clear.png",
               imageio::make_png({1, 1, 8, imageio::png::ColorType::gray_alpha}, bytes({0, 9, 0})));
  EXPECT_THAT(run("jpegtool encode clear.png o.jpg -q 100"), ExitsWith(0, "blended onto white"));
  EXPECT_EQ(pixels("o.jpg"), bytes({255}));
  for (const std::string color : {"'#f80'", "FF8800", "255,136,0"}) {
    EXPECT_THAT(run("jpegtool encode clear.png o.jpg --background " + color),
                ExitsWith(0, "#ff8800"));
  }
}

TEST_F(Convert, MetadataIsCarriedInBothDirections) {
  const Metadata given = everything(6);
  write_jpeg("in.jpg", given);
  ASSERT_THAT(run("jpegtool decode in.jpg o.png --no-orient && jpegtool encode o.png o.jpg"),
              Succeeds());
  const Metadata kept = picture("o.jpg").metadata;
  EXPECT_EQ(std::tie(kept.icc, kept.exif, kept.xmp), std::tie(given.icc, given.exif, given.xmp));
  EXPECT_EQ(kept.density->x, 300);
  EXPECT_THAT(size_of("o.jpg"), Pair(61, 44));
}

TEST_F(Convert, DecodeTurnsUprightAndResetsTheTag) {
  for (std::uint8_t orientation = 1; orientation <= 8; ++orientation) {
    write_jpeg("in.jpg", everything(orientation));
    ASSERT_THAT(run("jpegtool decode in.jpg o.png"), Succeeds());
    const imageio::Picture upright =
        imageio::read_image(folder.path("in.jpg"), {.decode = {.apply_orientation = true}});
    EXPECT_EQ(pixels("o.png"), imageio::samples_of(upright.view, 3));
    EXPECT_EQ(text_of(picture("o.png").metadata.exif), imageio::exif_with_orientation(1));
    EXPECT_EQ(picture("o.png").metadata.density->x, orientation < 5 ? 300 : 200);
  }
}

TEST_F(Convert, StripKeepsOnlyTheProfileAndThePictureUpright) {
  write_jpeg("in.jpg", everything(6));
  ASSERT_THAT(run("jpegtool decode in.jpg in.png --no-orient"), Succeeds());
  for (const std::string input : {"in.jpg", "in.png"}) {
    ASSERT_THAT(run("jpegtool encode --strip --force " + input + " o.jpg"), Succeeds());
    const Metadata kept = picture("o.jpg").metadata;
    EXPECT_EQ(kept.icc, everything(6).icc);
    EXPECT_TRUE(kept.exif.empty() && kept.xmp.empty());
    EXPECT_THAT(size_of("o.jpg"), Pair(44, 61));
  }
}

TEST_F(Convert, StripLeavesNoOrientationOnPixelsThatWereNotTurned) {
  write_jpeg("in.jpg", everything(6));
  ASSERT_THAT(run("jpegtool decode in.jpg o.png --no-orient --strip"), Succeeds());
  EXPECT_THAT(picture("o.png").metadata.exif, testing::IsEmpty());
  EXPECT_THAT(size_of("o.png"), Pair(61, 44));
}

TEST_F(Convert, CmykBecomesRgbWithoutItsProfileOrStaysRawOnRequest) {
  const std::string inks = "AQaq";
  const auto plain =
      turbo::encode({bytes_of(inks).data(), 1, 1, 0, PixelFormat::cmyk}, {.quality = 100});
  const std::string icc = "ICC_PROFILE" + bytes({0, 1, 1}) + imageio::profile_for("CMYK");
  const std::string segment =
      bytes({0xFF, 0xE2, 0, static_cast<std::uint8_t>(icc.size() + 2)}) + icc;
  folder.write("in.jpg", std::string(text_of(*plain)).insert(2, segment));
  EXPECT_THAT(run("jpegtool decode in.jpg o.png"), ExitsWith(0, "CMYK ICC profile"));
  EXPECT_TRUE(picture("o.png").metadata.icc.empty());
  EXPECT_THAT(run("jpegtool encode in.jpg o.jpg"), ExitsWith(0, "CMYK ICC profile"));
  EXPECT_THAT(run("jpegtool decode in.jpg - --cmyk").out,
              testing::EndsWith("CMYK\nENDHDR\n" + inks));
  EXPECT_THAT(run("jpegtool decode in.jpg o.pam --cmyk"), ExitsWith(0, "store it: ICC profile"));
  EXPECT_EQ(run("jpegtool decode 'ä b.jpg' - --cmyk").status, 1);
}

TEST_F(Convert, DecodeScalesAndCrops) {
  ASSERT_THAT(run("jpegtool decode 'ä b.jpg' s.png --scale 1/8"), Succeeds());
  EXPECT_THAT(size_of("s.png"), Pair(8, 6));
  ASSERT_THAT(run("jpegtool decode 'ä b.jpg' c.png --crop 10x1+5+7"), Succeeds());
  EXPECT_EQ(pixels("c.png"), pixels("ä b.png").substr(3 * (7 * 61 + 5), 30));
  EXPECT_THAT(run("jpegtool decode 'ä b.jpg' x.png --crop 60x1+2+0"),
              ExitsWith(1, "not inside the 61x44"));
}

TEST_F(Convert, ADamagedSidewaysPhotoIsNotReportedAsWhollyLost) {
  write_jpeg("in.jpg", everything(6));
  const std::string whole = folder.read("in.jpg");
  folder.write("cut.jpg", whole.substr(0, whole.size() - 40));
  EXPECT_THAT(run("jpegtool decode cut.jpg o.png"),
              ExitsWith(3, "damaged: part or all of the picture"));
}

TEST_F(Convert, DamageIsStatus3UnlessStrictMakesItAnError) {
  write_cut_jpeg("cut.jpg");
  for (const auto& [command, output] : {std::pair("decode", "o.png"), {"encode", "o.jpg"}}) {
    const std::string line = std::string("jpegtool ") + command + " cut.jpg " + output;
    EXPECT_THAT(run(line + " --strict"), ExitsWith(1, "cut.jpg: "));
    EXPECT_FALSE(exists(output));
    EXPECT_THAT(run(line), ExitsWith(3, "of 44 rows are intact"));
    EXPECT_THAT(size_of(output), Pair(61, 44));
  }
}

TEST_F(Convert, JunkBeforeAJpegIsOnlyAWarning) {
  folder.write("in.jpg", "\r\n\r\n" + folder.read("ä b.jpg"));
  EXPECT_THAT(run("jpegtool decode in.jpg o.png"), ExitsWith(0, "warning"));
  EXPECT_EQ(pixels("o.png"), pixels("ä b.png"));
  EXPECT_THAT(run("jpegtool encode in.jpg -"), ExitsWith(0, "warning"));
}

TEST_F(Convert, ACmykTiffGoesThroughItsProfile) {
  Image inks{24, 20, PixelFormat::cmyk};  // 255 is no ink, and in a TIFF, 0 is
  std::string stored;
  for (int i = 0; i < 4 * inks.width * inks.height; ++i) {
    inks.pixels.push_back(static_cast<std::uint8_t>(i * 37));
    stored += static_cast<char>(255 - inks.pixels.back());
  }
  const auto& profile = test::profiles().at("cmyk");
  folder.write("inks.raw", stored);
  folder.write("inks.icc", std::string(files::text_of(profile)));
  EXPECT_THAT(run(R"(raw2tiff -M -w 24 -l 20 -b 4 -p cmyk inks.raw a.tif &&
                     exiftool -q '-ICC_Profile<=inks.icc' a.tif && jpegtool encode a.tif o.jpg --lossless --threads 3)"),
              ExitsWith(0, "CMYK was converted to sRGB through its profile"));
  EXPECT_LE(imageio::sample_error(picture("o.jpg").view, test::through_lcms(inks, profile).view())
                .largest,
            4);
  EXPECT_TRUE(picture("o.jpg").metadata.icc.empty());
}

TEST_F(Convert, WhatCannotBeReadIsNamed) {
  folder.write("a.png", "\xFF\x0A and so on");
  EXPECT_THAT(run("jpegtool encode a.png o.jpg"), ExitsWith(1, "a.png: this is in JPEG XL format"));
  EXPECT_THAT(run("jpegtool decode 'ä b.png' o.ppm"), ExitsWith(1, "PNG format, not JPEG"));
  EXPECT_THAT(run(R"(jpegtool decode "$DATA/jpeg/unsupported_arithmetic.jpg" o.ppm)"),
              ExitsWith(1, "lossless arithmetic coding (SOF11) is not supported"));
  EXPECT_FALSE(exists("o.jpg") || exists("o.ppm"));
}

TEST_F(Convert, EachLimitCanBeSetForEachSubcommand) {
  ASSERT_THAT(run(R"(cp "$DATA/jpeg/progressive_420.jpg" p.jpg)"), Succeeds());
  for (const std::string command :
       {"decode p.jpg -", "encode p.jpg -", "optimize p.jpg -", "info p.jpg", "compare p.jpg"}) {
    for (const char* limit : {" --max-pixels 2683", " --max-memory 4k", " --max-scans 2"}) {
      EXPECT_THAT(run("jpegtool " + command + limit), ExitsWith(1, "--max-")) << command << limit;
    }
    EXPECT_THAT(run("jpegtool " + command + " --max-pixels 2684"), Succeeds()) << command;
  }
}

TEST_F(Convert, OptimizeShrinksAFileInPlaceAndKeepsItsPixels) {
  const std::size_t before = folder.read("ä b.jpg").size();
  EXPECT_THAT(run("jpegtool optimize 'ä b.jpg' 'ä b.jpg'"), Succeeds());
  EXPECT_LT(folder.read("ä b.jpg").size(), before);
  EXPECT_EQ(pixels("ä b.jpg"), pixels("ä b.png"));
}

TEST_F(Convert, OptimizeCanStripAndMakeProgressive) {
  write_jpeg("in.jpg", everything(6));
  ASSERT_THAT(run("jpegtool optimize in.jpg o.jpg --strip"), Succeeds());
  EXPECT_EQ(picture("o.jpg").metadata.xmp, "");
  EXPECT_EQ(picture("o.jpg").metadata.orientation(), 6);
  const RunResult result = run(
      R"(jpegtool encode "$DATA/example.png" - --effort fast | jpegtool optimize - - --progressive)");
  EXPECT_EQ(probe(bytes_of(result.out))->process, Process::progressive);
}

TEST_F(Convert, RewritingRefusesADamagedFileAndLeavesIt) {
  write_cut_jpeg("cut.jpg");
  const std::string before = folder.read("cut.jpg");
  EXPECT_THAT(run("jpegtool optimize cut.jpg cut.jpg"), ExitsWith(1, "cut.jpg: "));
  EXPECT_THAT(run("jpegtool transform cut.jpg cut.jpg --crop 16x16"), ExitsWith(1, "cut.jpg: "));
  EXPECT_EQ(folder.read("cut.jpg"), before);
}

TEST_F(Convert, TransformOffersTrimWhereEdgeBlocksArePartial) {
  EXPECT_THAT(run("jpegtool transform 'ä b.jpg' o.jpg --rotate 90"), ExitsWith(1, "--trim"));
  EXPECT_THAT(run("jpegtool transform 'ä b.jpg' o.jpg --rotate 90 --trim"), Succeeds());
  EXPECT_THAT(size_of("o.jpg"), Pair(32, 61));
  EXPECT_THAT(run("jpegtool transform 'ä b.jpg' h.jpg --flip h --trim"), Succeeds());
  EXPECT_THAT(size_of("h.jpg"), Pair(48, 44));
  // The flip moves the grid: its lines are now at 12, 28 and 44 from the top.
  EXPECT_THAT(run("jpegtool transform h.jpg v.jpg --flip v --crop 32x16+16+16"),
              ExitsWith(1,
                        "starts at +0+12 in the turned picture: enlarge it to 32x20+16+12, or the "
                        "trim option shrinks it to 32x4+16+28"));
  EXPECT_EQ(run("jpegtool transform h.jpg t.jpg --flip v --crop 32x16+16+16 --trim").status, 0);
  EXPECT_THAT(size_of("t.jpg"), Pair(32, 4));
  EXPECT_THAT(run("jpegtool transform h.jpg v.jpg --flip v --crop 32x16+16+12"), Succeeds());
  EXPECT_THAT(size_of("v.jpg"), Pair(32, 16));
}

TEST_F(Convert, AutoOrientTurnsTheFileAndResetsTheTag) {
  write_jpeg("in.jpg", everything(5));
  EXPECT_THAT(run("jpegtool transform in.jpg in.jpg --auto-orient"), Succeeds());
  EXPECT_THAT(size_of("in.jpg"), Pair(44, 61));
  EXPECT_EQ(picture("in.jpg").metadata.orientation(), 1);
}

}  // namespace
}  // namespace huffjpeg::jpegtool
