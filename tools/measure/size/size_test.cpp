// Guards the size of files at equal error. A change that is meant to move these figures brings new
// ones, once benchmark.py has shown on photographs that it is no loss.
#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "codec/testing/pictures.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/measure/size/judge.h"

namespace huffjpeg::measure {
namespace {

struct Point {
  double log_bytes;
  double log_error;
};

// The error is a geometric mean of the loss of structure at four scales, in which brightness counts
// four times as much as either kind of color.
Point point_for(const ImageView& image, const EncodeOptions& options) {
  const Bytes jpeg = test::must(encode(image, options));
  const Errors errors = judge(image, test::turbo_pixels(jpeg).view());
  double sum = 0;
  for (int scale = 0; scale < 4; ++scale) {
    sum += 4 * std::log(errors[scale][1].structure[1]);
    for (const int color : {0, 2}) sum += std::log(errors[scale + 1][color].structure[1]);
  }
  return {std::log(jpeg.size()), sum / 24};  // four scales, with weights 4, 1 and 1
}

// Of libjpeg-turbo's bytes, for the errors that it has at three qualities.
double share_of_bytes(EncodeOptions options) {
  const imageio::Picture example = imageio::read_image(HUFFJPEG_TESTDATA "/example.png");
  const Image grainy = test::picture(384, 256);
  double sum = 0;
  for (const ImageView& image : {example.view, grainy.view()}) {
    std::vector<Point> curve;
    for (const int quality : {10, 40, 70, 85, 96}) {
      options.quality = quality;
      curve.push_back(point_for(image, options));
    }
    for (const int quality : {60, 80, 92}) {
      const Point level = point_for(image, {.quality = quality, .effort = Effort::fast});
      std::size_t i = 1;
      while (i + 1 < curve.size() && curve[i].log_error > level.log_error) ++i;
      const double share = (level.log_error - curve[i - 1].log_error) /
                           (curve[i].log_error - curve[i - 1].log_error);
      sum += std::lerp(curve[i - 1].log_bytes, curve[i].log_bytes, share) - level.log_bytes;
    }
  }
  return std::exp(sum / 6);  // two images at three qualities
}

TEST(Size, AtEqualErrorIsWithinOnePercentOfWhatWasMeasured) {
  EXPECT_NEAR(share_of_bytes({.subsampling = Subsampling::s420}) / 0.708, 1, 0.01);
  EXPECT_NEAR(share_of_bytes({.subsampling = Subsampling::s444}) / 0.746, 1, 0.01);
  EXPECT_NEAR(share_of_bytes({.effort = Effort::best, .progressive = true}) / 0.649, 1, 0.01);
}

}  // namespace
}  // namespace huffjpeg::measure
