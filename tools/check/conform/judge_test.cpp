// The judge must be able to fail: these give it references and files that are known to be off.
#include "tools/check/conform/judge.h"

#include <gmock/gmock.h>

#include "codec/testing/turbo.h"
#include "tools/check/conform/report.h"
#include "tools/check/support/pixels.h"
#include "tools/jpegtool/files/file_io.h"
#include "tools/jpegtool/imageio/image_file.h"

namespace huffjpeg::conform {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

files::Buffer sample(const std::string& name) {
  return files::read_file(HUFFJPEG_TESTDATA "/jpeg/" + name + ".jpg");
}

TEST(Judge, OneSampleOffByOneIsAMismatch) {
  const files::Buffer jpeg = sample("baseline_420");
  Image reference = turbo::decode(jpeg)->image;
  EXPECT_FALSE(judge("", jpeg, reference.view()).mismatch);
  reference.pixels.back() ^= 1;
  const Judgement judgement = judge("", jpeg, reference.view());
  EXPECT_EQ(judgement.findings[0].verdict, Verdict::close);
  EXPECT_TRUE(judgement.mismatch);
}

TEST(Judge, TheLowestOfSixteenBitsCounts) {
  const files::Buffer jpeg = sample("lossless_16_bit_rgb");
  imageio::Picture reference =
      imageio::read_image(HUFFJPEG_TESTDATA "/jpeg/lossless_16_bit_rgb.ppm", {.keep_depth = true});
  EXPECT_EQ(judge("", jpeg, reference.view).findings[0].verdict, Verdict::exact);
  reference.storage.data()[0] ^= 1;
  EXPECT_TRUE(judge("", jpeg, reference.view).mismatch);
}

TEST(Judge, AnotherSizeIsWrong) {
  const Judgement judgement = judge("", sample("baseline_420"), support::blank(44, 61).view());
  EXPECT_EQ(judgement.findings[0].verdict, Verdict::wrong);
  EXPECT_TRUE(judgement.mismatch);
}

TEST(Judge, AnUnsupportedFileNeitherPassesNorFails) {
  const Judgement judgement = judge("", sample("unsupported_arithmetic"));
  EXPECT_EQ(judgement.findings[0].verdict, Verdict::unsupported);
  EXPECT_THAT(judgement.features, Contains("process: lossless, arithmetic"));
  EXPECT_FALSE(judgement.mismatch);
}

TEST(Judge, AHeightInDnlIsCheckedThoughTurboRefusesTheFile) {
  const Judgement judgement = judge("", sample("quirk_height_in_dnl"));
  EXPECT_EQ(judgement.findings[1].verdict, Verdict::refused);
  EXPECT_EQ(judgement.findings[0].verdict, Verdict::exact);
}

TEST(Judge, DamageOrRefusalIsAMismatchOnlyIfThereAreRightPixels) {
  const files::Buffer jpeg = sample("baseline_420");
  const Image whole = turbo::decode(jpeg)->image;
  for (const auto& [size, verdict] : {std::pair{jpeg.size() - 200, Verdict::damaged},
                                      std::pair{std::size_t{30}, Verdict::refused}}) {
    const auto cut = files::ByteSpan(jpeg).first(size);
    EXPECT_EQ(judge("", cut).findings[0].verdict, verdict);
    EXPECT_FALSE(judge("", cut).mismatch);
    EXPECT_TRUE(judge("", cut, whole.view()).mismatch);
  }
}

TEST(Report, AFileNameStaysText) {
  const std::vector<Judgement> judgements{
      {.name = "a\x1b[2J\xff.jpg", .findings = {{}}, .mismatch = true}};
  for (const std::string& report : {table_report(judgements), json_report(judgements)}) {
    EXPECT_THAT(report, HasSubstr(".jpg"));
    EXPECT_THAT(report, Not(testing::AnyOf(HasSubstr("\x1b"), HasSubstr("\xff"))));
  }
}

}  // namespace
}  // namespace huffjpeg::conform
