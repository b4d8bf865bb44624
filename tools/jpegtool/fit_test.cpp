// Tests of --fit. The filter itself is tested in codec/resize/.
#include "tools/jpegtool/tool_test.h"

namespace huffjpeg::jpegtool {
namespace {

using Fitting = ToolTest;
using Sides = std::pair<int, int>;

TEST_F(Fitting, TakesABoxOrOneSideAndNeverEnlarges) {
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
    EXPECT_THAT(run("jpegtool encode 'ä b.png' o.jpg --fit=" + box), EndsWith(2, "expected WxH"));
}

TEST_F(Fitting, AJpegAndItsPixelsGoThroughTheSameFilter) {
  ASSERT_EQ(
      run("jpegtool encode 'ä b.png' a.jpg --fit 40x && jpegtool encode 'ä b.jpg' b.jpg --fit 40x")
          .status,
      0);
  EXPECT_EQ(pixels("a.jpg"), pixels("b.jpg"));
}

TEST_F(Fitting, IsForThePictureAsItIsSeenAndCropped) {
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

TEST_F(Fitting, HoldsEvenIfTheFileAlreadyMeetsATargetSize) {
  ASSERT_EQ(run("jpegtool encode 'ä b.jpg' o.jpg --fit 30x --target-size 100k").status, 0);
  EXPECT_EQ(size_of("o.jpg"), Sides(30, 22));
}

}  // namespace
}  // namespace huffjpeg::jpegtool
