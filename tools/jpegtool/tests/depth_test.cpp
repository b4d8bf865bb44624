// Every subcommand on arithmetic-coded, 12-bit and lossless files.
#include "tools/jpegtool/tests/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

using testing::HasSubstr;

class Depth : public ToolTest {
 protected:
  void SetUp() override {
    ToolTest::SetUp();
    if (IsSkipped()) return;
    ASSERT_THAT(run(R"(cp "$DATA"/jpeg/12_bit* "$DATA"/jpeg/lossless* "$DATA"/jpeg/arithmetic* .)"),
                Succeeds());
  }
};

TEST_F(Depth, DecodeKeepsItInNetpbmAndPng) {
  for (const std::string name : {"12_bit_gray.pgm", "12_bit_rgb.ppm", "lossless_16_bit_rgb.ppm",
                                 "lossless_5_bit_gray.pgm"}) {
    const std::string decode = "jpegtool decode " + name.substr(0, name.size() - 3) + "jpg ";
    EXPECT_TRUE(run(decode + "-").out == folder.read(name)) << name;
    ASSERT_THAT(run(decode + "o.png"), Succeeds());
    EXPECT_THAT(pixels("o.png"),
                testing::Pointwise(testing::Truly([](auto pair) {
                                     return std::abs(std::get<0>(pair) - std::get<1>(pair)) <= 1;
                                   }),
                                   pixels(name)));
    EXPECT_EQ(folder.read("o.png").at(24),
              name.starts_with("lossless_5") ? 8 : 16);  // the depth in IHDR
  }
  EXPECT_THAT(run("jpegtool decode 12_bit_gray.jpg - --format ppm").out,
              testing::StartsWith("P6\n61 44\n4095\n"));
  EXPECT_THAT(run("jpegtool decode 12_bit_rgb.jpg - --format pam").out,
              HasSubstr("DEPTH 3\nMAXVAL 4095"));
}

TEST_F(Depth, WhatHasOnlyEightBitsSaysSo) {
  EXPECT_THAT(run("jpegtool decode 12_bit_rgb.jpg o.bmp"),
              ExitsWith(0, "12-bit samples were reduced"));
  EXPECT_EQ(pixels("o.bmp"), pixels("12_bit_rgb.ppm"));
  for (const std::string name : {"12_bit_rgb", "lossless_16_bit_rgb", "arithmetic_420"}) {
    ASSERT_EQ(run("jpegtool encode " + name + ".jpg o.jpg --force --target-size 1M").status, 0);
    EXPECT_THAT(run("jpegtool info o.jpg").out,
                testing::ContainsRegex("baseline\nCoding +Huffman\nPrecision +8 bits"));
  }
}

TEST_F(Depth, LosslessEncodingKeepsThatOfNetpbmPngAndJpeg) {
  for (const std::string name :
       {"12_bit_gray.pgm", "lossless_16_bit_rgb.ppm", "lossless_5_bit_gray.pgm"}) {
    for (const std::string& input : {name, name.substr(0, name.size() - 3) + "jpg"}) {
      EXPECT_THAT(run("jpegtool encode --lossless --force " + input + " o.jpg"),
                  ExitsWith(0, "browsers"));
      EXPECT_TRUE(run("jpegtool decode o.jpg -").out == folder.read(name)) << input;
    }
  }
  EXPECT_TRUE(run("jpegtool decode lossless_16_bit_rgb.jpg - --format png | "
                  "jpegtool encode - - --lossless --predictor 7 | jpegtool decode - -")
                  .out == folder.read("lossless_16_bit_rgb.ppm"));
  ASSERT_EQ(run("jpegtool encode arithmetic_420.png o.jpg --force --lossless").status, 0);
  EXPECT_EQ(pixels("o.jpg"), pixels("arithmetic_420.png"));
}

TEST_F(Depth, EncodingScalesBlendsAndResizesDeepSamples) {
  const std::string back = " | jpegtool decode - - | tail -c 4 | od -An -tu2 --endian=big | xargs";
  const std::string gray = R"(echo 'P2 2 1 65535 65535 21845' | jpegtool encode - - )";
  EXPECT_EQ(run(gray + "--lossless --precision 12" + back).out, "4095 1365\n");
  EXPECT_EQ(run(gray + "--precision 12 --quality 100 --crop 1x1+1+0 --fill 2x1" + back).out,
            "1365 1365\n");
  EXPECT_EQ(
      run(R"(echo 'P3 2 1 4095 0 4095 0 9 9 9' | jpegtool encode - - --lossless --gray)" + back)
          .out,
      "2404 9\n");
  EXPECT_EQ(run(R"(printf 'P7 WIDTH 2 HEIGHT 1 DEPTH 2 MAXVAL 1000 ENDHDR\n\0\7\3\350\0\7\0\0' | )"
                "jpegtool encode - - --lossless" +
                back)
                .out,
            "7 1023\n");
  EXPECT_EQ(run("jpegtool encode 12_bit_rgb.ppm o.jpg --lossless --fill 200x200").status, 0);
  EXPECT_THAT(run(gray + "--precision 16"), ExitsWith(2, "--lossless"));
  EXPECT_THAT(run(gray + "--lossless --quality 90"), ExitsWith(2, "leave out"));
}

TEST_F(Depth, TwelveBitsAreRewrittenWithoutLoss) {
  for (const std::string options : {"", " --progressive"}) {
    ASSERT_THAT(run("jpegtool optimize 12_bit_gray.jpg o.jpg --force --quiet" + options),
                Succeeds());
    EXPECT_LT(folder.read("o.jpg").size(), folder.read("12_bit_gray.jpg").size());
    EXPECT_TRUE(run("jpegtool decode o.jpg -").out == folder.read("12_bit_gray.pgm"));
    ASSERT_THAT(run("jpegtool transform 12_bit_gray.jpg - --rotate 180 --trim" + options +
                    " | jpegtool transform - - --rotate 180 | jpegtool decode - - >back.pgm"),
                Succeeds());
    EXPECT_TRUE(run("jpegtool decode 12_bit_gray.jpg - --crop 56x40").out ==
                folder.read("back.pgm"));
  }
  EXPECT_THAT(run("jpegtool optimize lossless_16_bit_rgb.jpg no.jpg"),
              ExitsWith(1, "lossless JPEG"));
}

TEST_F(Depth, OptimizeIsSuggestedOnlyForAFileThatItAccepts) {
  EXPECT_THAT(run("jpegtool encode 12_bit_gray.jpg - --lossless").err, HasSubstr("optimize"));
  EXPECT_THAT(run("jpegtool encode lossless_16_bit_rgb.jpg - --lossless").err,
              testing::Not(HasSubstr("optimize")));
}

TEST_F(Depth, OptimizeOffersAndGivesHuffmanCodes) {
  EXPECT_THAT(run("jpegtool optimize arithmetic_420.jpg o.jpg"), ExitsWith(0, "--huffman"));
  ASSERT_EQ(run("jpegtool optimize arithmetic_420.jpg o.jpg --force --huffman").status, 0);
  EXPECT_THAT(run("jpegtool info o.jpg --json").out, HasSubstr(R"("coding": "huffman")"));
  EXPECT_EQ(pixels("o.jpg"), pixels("arithmetic_420.png"));
}

TEST_F(Depth, InfoAndCompareTakeThem) {
  EXPECT_THAT(run("jpegtool info lossless_5_bit_gray.jpg --tables").out,
              testing::AllOf(HasSubstr("5 bits"), HasSubstr("predictor 4")));
  EXPECT_THAT(run("jpegtool info arithmetic_420.jpg --json").out,
              HasSubstr(R"("coding": "arithmetic")"));
  EXPECT_THAT(run("jpegtool compare 12_bit_rgb.jpg 12_bit_rgb.ppm").out, HasSubstr("infinite"));
  EXPECT_THAT(run("jpegtool compare arithmetic_420.jpg").out, HasSubstr("stb_image cannot open"));
}

}  // namespace
}  // namespace huffjpeg::jpegtool
