// Tests of what the commands do to people's own photographs, and to the files that hold them.
#include "codec/testing/photos.h"

#include <numeric>

#include "codec/testing/turbo.h"
#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

using namespace std::string_literals;
using test::kSecret;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Photos : public ToolTest {
 protected:
  // All of them, into in/.
  void SetUp() override {
    ToolTest::SetUp();
    std::filesystem::create_directory(folder.path("in"));
    for (const auto& photos : {test::photos_with_secrets(), test::photos_with_words()}) {
      for (const auto& [name, jpeg] : photos) folder.write("in/" + name + ".jpg", jpeg);
    }
  }

  std::string modified(const std::string& name) const { return run("stat -c '%y %i' " + name).out; }
};

TEST_F(Photos, NoCommandLeavesWhatACropCutOff) {
  for (const std::string command : {"transform --out-dir out", "decode --out-dir out",
                                    "decode --no-orient --format bmp --out-dir out"}) {
    const RunResult result = run("rm -rf out; jpegtool " + command + " in/* --crop 32x32+16+16");
    EXPECT_THAT(result, ExitsWith(0, "2 files: warning: the Exif thumbnail was dropped"));
    ASSERT_EQ(folder.list("out").size(), folder.list("in").size());
    for (const std::string& name : folder.list("out")) {
      EXPECT_THAT(folder.read("out/" + name),
                  AllOf(Not(HasSubstr(kSecret)), Not(HasSubstr("/9j/"))))
          << name;
    }
  }
}

TEST_F(Photos, ExiftoolFindsNothingNewToWarnOf) {
  const auto warnings = [&](const std::string& where) {
    const RunResult result =
        run("exiftool -q -a -ee -p '$Basename: ${Warning;s/[0-9]+/N/g}' -f -api RequestAll=3 " +
            where + "/* 2>/dev/null | grep -v ': -$' | sort");
    EXPECT_THAT(result, Succeeds());
    return result.out;
  };
  folder.write("in.txt", warnings("in"));
  for (const std::string command :
       {"optimize", "optimize --strip", "transform --auto-orient", "transform --rotate 180",
        "transform --crop 32x32", "encode", "encode --strip", "decode", "decode --crop 32x32"}) {
    ASSERT_THAT(run("rm -rf out; jpegtool " + command + " in/* --out-dir out --quiet"), Succeeds());
    folder.write("out.txt", warnings("out"));
    EXPECT_EQ(run("comm -13 in.txt out.txt").out, "") << command;
  }
  folder.write("out/cut.jpg", test::photo(8, 8, test::exif_segment("MM\0*\0\0\1\0"s)));
  EXPECT_THAT(warnings("out"), HasSubstr("cut: "));
}

TEST_F(Photos, StripLocationInPlaceMayDropAnUncompressedThumbnail) {
  EXPECT_THAT(run("jpegtool optimize 'in/exif strips.jpg' --in-place --strip-location"),
              ExitsWith(0, "the Exif thumbnail was dropped"));
  EXPECT_THAT(folder.read("in/exif strips.jpg"), Not(HasSubstr(kSecret)));
}

TEST_F(Photos, NoWarningOffersKeepLocationToSomeoneWhoStripsIt) {
  folder.write("camera.jpg", test::camera_photo());
  for (const std::string command : {"optimize", "encode", "decode"}) {
    EXPECT_THAT(
        run("rm -rf out; jpegtool " + command + " camera.jpg --out-dir out --strip-location").err,
        AllOf(HasSubstr("the maker note was dropped"), Not(HasSubstr("--keep location"))));
  }
  EXPECT_THAT(run("jpegtool encode camera.jpg small.jpg --fit 32"),
              ExitsWith(0, "--keep location"));
}

TEST_F(Photos, EncodeKeepsWhatStillFitsAndExiftoolFindsIt) {
  ASSERT_EQ(run("jpegtool encode in/* --out-dir out").status, 0);
  EXPECT_EQ(run("exiftool -s3 -CopyrightNotice out/iptc.jpg").out, "(c) Agency\n");
  EXPECT_THAT(run("exiftool -s3 -History 'out/extended xmp.jpg'").out, HasSubstr("retouched"));
  EXPECT_EQ(run("exiftool -b -MPImage2 'out/gain map.jpg'").out,
            test::indexed_pictures_of(folder.read("in/gain map.jpg")).at(0));
  EXPECT_EQ(run("exiftool -b -PreviewImage 'out/maker note trailer.jpg'").out,
            test::secret_photo(48, 32));
}

TEST_F(Photos, DecodeTurnsTheThumbnailAndSaysWhatItsFormatCannotHold) {
  ASSERT_THAT(run("jpegtool decode 'in/exif thumbnail.jpg' o.png && exiftool -b -ThumbnailImage "
                  "o.png >t.jpg"),
              Succeeds());
  EXPECT_THAT(size_of("t.jpg"), testing::Pair(32, 48));
  EXPECT_THAT(run("jpegtool decode in/iptc.jpg p.png"), ExitsWith(0, "IPTC"));
  EXPECT_THAT(run("jpegtool decode in/geometry.jpg o.ppm"), ExitsWith(0, "Exif, XMP"));
  EXPECT_THAT(run("jpegtool decode in/iptc.jpg o.ppm --strip"), Succeeds());
  // No reader of PNG looks for Exif's Adobe RGB marker, so the colors are converted.
  EXPECT_THAT(run("jpegtool decode 'in/adobe rgb.jpg' - --format png | tee srgb.png").out,
              Not(HasSubstr("R03")));
  ASSERT_THAT(run("jpegtool decode 'in/adobe rgb.jpg' stored.png --no-srgb"), Succeeds());
  EXPECT_NE(pixels("srgb.png"), pixels("stored.png"));
}

// The profile (ICC.1, lut8Type) says that cyan prints as mid-gray, and any other ink as black.
TEST_F(Photos, CmykGoesThroughItsProfile) {
  std::string corners;
  for (int inks = 0; inks < 16; ++inks)
    corners += (inks == 0 ? "\xFF"s : inks == 8 ? "\x80"s : "\0"s) + "\x80\x80";
  std::string ramp(256, 0);
  std::iota(ramp.begin(), ramp.end(), 0);
  const test::TiffWriter big;
  std::string table = "mft1" + big.number(0, 4) + "\4\3\2\0"s;
  for (int i = 0; i < 9; ++i) table += big.number(i % 4 == 0 ? 0x10000 : 0, 4);
  table += ramp + ramp + ramp + ramp + corners + ramp + ramp + ramp;
  std::string profile = big.number(144 + table.size(), 4) + "none\2\x10\0\0prtrCMYKLab "s +
                        std::string(12, 0) + "acsp";
  profile.resize(128);
  profile += big.number(1, 4) + "A2B0" + big.number(144, 4) + big.number(table.size(), 4) + table;

  const std::string cyan = "\0\xFF\xFF\xFF"s;  // 255 is no ink
  const auto jpeg =
      turbo::encode({as_bytes(cyan).data(), 1, 1, 0, PixelFormat::cmyk}, {.quality = 100});
  folder.write("in.jpg", test::text(*jpeg).insert(2, test::app(2, "ICC_PROFILE\0\1\1"s + profile)));
  for (const auto& [command, output] : {std::pair("decode", "o.png"), {"encode -q 100", "o.jpg"}}) {
    EXPECT_THAT(run("jpegtool "s + command + " in.jpg " + output),
                ExitsWith(0, "converted to sRGB"));
    EXPECT_THAT(picture(output).metadata.icc, testing::IsEmpty());
    for (const std::uint8_t level : pixels(output)) EXPECT_NEAR(level, 119, 2);  // L* = 50 in sRGB
  }
}

TEST_F(Photos, OptimizeLeavesSignedFilesUnlessForced) {
  EXPECT_THAT(run("jpegtool optimize in/credentials.jpg o.jpg"), ExitsWith(0, "--force"));
  EXPECT_EQ(folder.read("o.jpg"), folder.read("in/credentials.jpg"));
  for (const std::string command :
       {"optimize --force", "optimize --strip", "transform --flip h", "encode"}) {
    EXPECT_THAT(run("jpegtool " + command + " in/credentials.jpg -"),
                ExitsWith(0, "(C2PA) were dropped"));
  }
}

TEST_F(Photos, AJpegThatAlreadyFitsIsNotMadeWorseOrLarger) {
  ASSERT_THAT(run(R"(jpegtool encode "$DATA/example.png" small.jpg -q 30)"), Succeeds());
  EXPECT_THAT(run("jpegtool encode small.jpg - -q 95 --gray"), ExitsWith(0, "the file grew from"));
  EXPECT_THAT(run("jpegtool encode small.jpg same.jpg -q 95"), ExitsWith(0, "not encoded again"));
  EXPECT_LE(folder.read("same.jpg").size(), folder.read("small.jpg").size());
  EXPECT_THAT(run("jpegtool encode small.jpg - --target-size 200k >o.jpg"),
              ExitsWith(0, "not encoded again"));
  EXPECT_LE(folder.read("o.jpg").size(), folder.read("small.jpg").size());
  EXPECT_EQ(pixels("o.jpg"), pixels("small.jpg"));
}

TEST_F(Photos, AVideoDoesNotCrowdOutThePictureUnderATargetSize) {
  folder.write("in.jpg", folder.read("in/motion video.jpg") + std::string(50000, 'v'));
  EXPECT_THAT(run("jpegtool encode in.jpg - --target-size 5k >o.jpg"),
              ExitsWith(0, "motion video was dropped"));
  EXPECT_LE(folder.read("o.jpg").size(), 5000U);
}

TEST_F(Photos, ARewriteThatChangesNothingLeavesTheFileUntouched) {
  ASSERT_THAT(run("jpegtool optimize in/iptc.jpg o.jpg && touch -d 2001-02-03 o.jpg"), Succeeds());
  const std::string before = modified("o.jpg");
  EXPECT_THAT(run("jpegtool optimize o.jpg o.jpg && jpegtool transform o.jpg o.jpg --auto-orient"),
              Succeeds());
  EXPECT_EQ(modified("o.jpg"), before);
}

TEST_F(Photos, KeepTimeGivesTheOutputTheInputsTime) {
  ASSERT_THAT(run("cp 'ä b.jpg' a.jpg; touch -d '2001-02-03 04:05:06.789' a.jpg"), Succeeds());
  EXPECT_THAT(run("jpegtool encode a.jpg --out-dir out --keep-time --quiet; jpegtool decode a.jpg "
                  "out/a.png --keep-time;"
                  "jpegtool optimize a.jpg a.jpg --keep-time; jpegtool transform a.jpg a.jpg "
                  "--crop 16x16 --keep-time;"
                  "jpegtool decode a.jpg now.png"),
              Succeeds());
  for (const char* name : {"a.jpg", "out/a.jpg", "out/a.png"}) {
    EXPECT_THAT(modified(name), testing::StartsWith("2001-02-03 04:05:06.789")) << name;
  }
  EXPECT_THAT(modified("now.png"), Not(HasSubstr("2001-")));
}

TEST_F(Photos, AFloodOfSegmentsIsRefusedByEveryCommand) {
  std::string flood;
  for (int i = 0; i < 100'000; ++i) flood += test::app(5, "");
  folder.write("in.jpg", test::photo(8, 8, flood));
  for (const std::string command :
       {"decode in.jpg -", "encode in.jpg -", "optimize in.jpg -", "transform in.jpg - --flip h",
        "info in.jpg", "compare in.jpg"}) {
    const RunResult result = run("jpegtool " + command);
    EXPECT_THAT(result, ExitsWith(1, "segments")) << command;
    EXPECT_THAT(result.err, Not(HasSubstr("--max")));
  }
}

}  // namespace
}  // namespace huffjpeg::jpegtool
