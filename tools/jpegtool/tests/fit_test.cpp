// Tests of --fit. The filter itself is tested in codec/resize/.
#include <map>
#include <memory>

#include "codec/testing/photos.h"
#include "huffjpeg/huffjpeg_c.h"
#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

class FitOption : public ToolTest {
 protected:
  // A JPEG is resized as planes, and so is rounded at other steps than its pixels are.
  void expect_the_same_from_png_and_jpeg(const std::string& options) const {
    ASSERT_THAT(run("jpegtool encode 'ä b.png' a.jpg -f --lossless " + options +
                    " && jpegtool encode 'ä b.jpg' b.jpg -f -q 100 " + options),
                ExitsWith(0, ""));
    ASSERT_EQ(size_of("a.jpg"), size_of("b.jpg"));
    const std::string a = pixels("a.jpg");
    const std::string b = pixels("b.jpg");
    int error = 0;
    for (std::size_t i = 0; i < a.size(); ++i)
      error += std::abs(static_cast<std::uint8_t>(a[i]) - static_cast<std::uint8_t>(b[i]));
    EXPECT_LE(error, std::ssize(a)) << options;
  }
};
using Sides = std::pair<int, int>;

TEST_F(FitOption, TakesABoxOrOneSideAndNeverEnlarges) {
  for (const auto& [box, sides] : {std::pair("30x30", Sides(30, 22)),
                                   {"30x", {30, 22}},
                                   {"x11", {15, 11}},
                                   {"1600X1600", {61, 44}}}) {
    for (const std::string command :
         {"encode 'ä b.png' o.jpg", "encode 'ä b.jpg' o.jpg -f", "decode 'ä b.jpg' o.png"}) {
      ASSERT_EQ(run("rm -f o.*; jpegtool " + command + " --fit " + box).status, 0);
      EXPECT_EQ(size_of(exists("o.jpg") ? "o.jpg" : "o.png"), sides) << command << ' ' << box;
    }
  }
  for (const std::string box : {"x", "0", "0x5", "-1x5", "5x5x5", "1.5x"})
    EXPECT_THAT(run("jpegtool encode 'ä b.png' o.jpg --fit=" + box), ExitsWith(2, "expected WxH"));
}

TEST_F(FitOption, AJpegAndItsPixelsGoThroughTheSameFilter) {
  expect_the_same_from_png_and_jpeg("--fit 40x");
}

TEST_F(FitOption, IsForThePictureAsItIsSeenAndCropped) {
  Metadata sideways;
  ASSERT_TRUE(sideways.set_orientation(6));
  write_jpeg("side.jpg", sideways);
  ASSERT_EQ(run("jpegtool encode side.jpg o.jpg --fit 22x").status, 0);
  EXPECT_EQ(size_of("o.jpg"), Sides(22, 31));
  EXPECT_EQ(picture("o.jpg").metadata.orientation(), 1);
  ASSERT_THAT(run("jpegtool decode side.jpg o.png --crop 20x60+3+0 --fit 30x30"), Succeeds());
  EXPECT_EQ(size_of("o.png"), Sides(10, 30));
  ASSERT_EQ(run("jpegtool decode side.jpg side.png --no-orient && jpegtool encode side.png p.jpg "
                "--fit 22x")
                .status,
            0);
  EXPECT_EQ(size_of("p.jpg"), Sides(22, 31));
}

TEST_F(FitOption, HoldsEvenIfTheFileAlreadyMeetsATargetSize) {
  ASSERT_EQ(run("jpegtool encode 'ä b.jpg' o.jpg --fit 30x --target-size 100k").status, 0);
  EXPECT_EQ(size_of("o.jpg"), Sides(30, 22));
}

TEST_F(FitOption, TheCommandAndBothCallsGiveTheSameBytesInEveryOrientation) {
  struct Case {
    std::string words;
    RecompressOptions options;
    std::map<int, int> in_c;
  };
  for (const auto& [words, options, in_c] : std::vector<Case>{
           {"", {}, {}},
           {"--fit 128 -q 80",
            {.fit = {128, 128}, .quality = 80},
            {{HUFFJPEG_FIT_WIDTH, 128}, {HUFFJPEG_FIT_HEIGHT, 128}, {HUFFJPEG_QUALITY, 80}}},
           {"--fill 90x40 --gray --target-size 2000",
            {.fill = {90, 40}, .gray = true, .target_size = 2000},
            {{HUFFJPEG_FILL_WIDTH, 90},
             {HUFFJPEG_FILL_HEIGHT, 40},
             {HUFFJPEG_TO_GRAY, 1},
             {HUFFJPEG_TARGET_SIZE, 2000}}},
           {"--crop 99x77+5+3 --strip",
            {.crop = Rect{5, 3, 99, 77}, .strip = true},
            {{HUFFJPEG_STRIP, 1}}}}) {
    for (int tag = 1; tag <= 8; ++tag) {
      const std::string jpeg = test::phone_photo(tag);
      const files::ByteSpan bytes = files::bytes_of(jpeg);
      folder.write("a.jpg", jpeg);
      const std::string expected(files::text_of(recompress(bytes, options)->jpeg));
      EXPECT_EQ(run("jpegtool encode a.jpg - " + words).out, expected) << words << tag;

      const std::unique_ptr<huffjpeg_context, decltype(&huffjpeg_destroy)> context(
          huffjpeg_create(), huffjpeg_destroy);
      for (const auto& [option, value] : in_c) huffjpeg_set(context.get(), option, value);
      if (options.crop) huffjpeg_set_region(context.get(), 5, 3, 99, 77);
      ASSERT_EQ(huffjpeg_recompress(context.get(), bytes.data(), bytes.size()), HUFFJPEG_OK);
      std::size_t size = 0;
      const std::uint8_t* output = huffjpeg_output(context.get(), &size);
      EXPECT_EQ(files::text_of({output, size}), expected) << words << tag;
    }
  }
}

TEST_F(FitOption, APngIsCroppedFilledAndMadeGrayAsAJpegIs) {
  for (const std::string options :
       {"--crop 30x20+7+9", "--fill 80", "--fill 20x30 --crop 40x40+1+1"})
    expect_the_same_from_png_and_jpeg(options);
  EXPECT_THAT(run("jpegtool encode 'ä b.png' g.jpg --gray --fill 70x99 && jpegtool decode 'ä "
                  "b.jpg' g.png --gray --fill 9"),
              Succeeds());
  EXPECT_EQ(std::pair(pixels("g.jpg").size(), pixels("g.png").size()),
            (std::pair<std::size_t, std::size_t>(70 * 99, 9 * 9)));
  EXPECT_THAT(run("jpegtool encode a b --fit 9 --fill 9"), ExitsWith(2, "not both"));
  for (int time = 0; time < 2; ++time)
    EXPECT_EQ(run("jpegtool encode 'ä b.png' --out-dir big --fill 200").status, 0);
}

TEST_F(FitOption, ALosslessFileWithJfifNamesTheOptionForItsColor) {
  const std::string lossless = folder.read(HUFFJPEG_TESTDATA "/jpeg/lossless_16_bit_rgb.jpg");
  folder.write("a.jpg", test::photo(8, 8).substr(0, 20) + lossless.substr(2));
  EXPECT_THAT(run("jpegtool decode a.jpg o.ppm"), ExitsWith(1, "(--stored-color rgb)"));
  EXPECT_THAT(run("jpegtool decode a.jpg o.ppm --stored-color rgb"), Succeeds());
  EXPECT_EQ(folder.read("o.ppm"),
            run(R"(jpegtool decode "$DATA/jpeg/lossless_16_bit_rgb.jpg" -)").out);
}

}  // namespace
}  // namespace huffjpeg::jpegtool
