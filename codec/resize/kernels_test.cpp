// The kernels of resizing and turning, against their plain twins.
#include "codec/color/rows.h"
#include "codec/color/sharp_edges.h"
#include "codec/resize/sum_columns.h"
#include "codec/resize/turn.h"
#include "codec/testing/pictures.h"
#include "huffman/each_target.h"

namespace huffjpeg::test {
namespace {

TEST(SumColumns, EveryTargetEqualsThePlainTwin) {
  using namespace resampling;
  constexpr int kRows = 21;
  for (const auto& [inputs, outputs] : {std::pair(1, 5), {7, 7}, {50, 333}, {999, 400}, {999, 1}}) {
    const Image noise = picture(inputs + kVectorSlack, kRows, Content::noise, PixelFormat::gray);
    for (const Precision precision : {Precision::usual, Precision::fine}) {
      resampling::Weights weights;
      weights.start({inputs, 0, 1.0 * inputs}, outputs, ResizeFilter::lanczos, precision);
      for_each_target([&, width = outputs] {
        std::vector<Bytes> made(kRows, Bytes(width + kVectorSlack));
        std::vector<RowAcross> rows(kRows);
        for (int y = 0; y < kRows; ++y) rows[y] = {noise.view().row(y), made[y].data()};
        Buffer<std::int16_t> scratch;
        sum_columns(rows, weights, scratch);
        for (int y = 0; y < kRows; ++y) {
          Bytes expected(width);
          resampling::plain::sum_columns<std::uint8_t>({rows[y].in, expected.data()}, weights, 1,
                                                       255);
          made[y].resize(width);
          ASSERT_EQ(made[y], expected) << width << ' ' << y;
        }
      });
    }
  }
}

TEST(SharpSteps, EveryTargetEqualsThePlainTwin) {
  const Bytes row = picture(200 + kVectorSlack, 1, Content::noise, PixelFormat::gray).pixels;
  for_each_target([&] {
    for (int width = 1; width <= 200; ++width)
      ASSERT_EQ(sum_of_sharp_steps(row.data(), width),
                plain::sum_of_sharp_steps(row.data(), width));
  });
}

// Those outside the visible part count towards a strip's sharpness, so none may be left from an
// earlier strip.
TEST(ScaledPlane, HasEverySampleWrittenWhereAnEdgeCutsSome) {
  Frame frame{.width = 32, .height = 8, .color_space = ColorSpace::gray, .components = {{.id = 1}}};
  frame.lay_out();
  frame.components[0].quant.fill(8);
  Plane plane;
  plane.prepare({.block_size = 2,
                 .blocks = 4,
                 .width = 8,
                 .height = 2,
                 .rows = 2,
                 .visible = Rect{0, 0, 5, 3}});
  Buffer<dct::Block> blocks = Buffer<dct::Block>::zeroed(frame.strip_blocks);
  plane.transform(frame.components[0], blocks.data());
  for (int y = 0; y < 2; ++y) EXPECT_EQ(Bytes(plane.row(y), plane.row(y) + 8), Bytes(8, 128));
}

Image turned_in_parts(const Image& image, int tag, int rows_at_once) {
  const Orientation orientation = Orientation::from_exif(tag);
  const auto [width, height] = orientation.turned({image.width, image.height});
  Image turned{width, height, image.format, Bytes(image.pixels.size())};
  Buffer<std::uint8_t> memory;
  ThreadPool pool(2);
  for (int top = 0; top < image.height; top += rows_at_once) {
    const MutableImageView rows =
        rows_in(memory, {image.width, std::min(rows_at_once, image.height - top)}, image.format);
    for (int y = 0; y < rows.height; ++y)
      std::copy_n(image.view().row(top + y), image.pixels.size() / image.height, rows.row(y));
    place_turned(rows, top, orientation, turned.view(), pool);
  }
  return turned;
}

TEST(Turn, PlacesEveryPixelOnEveryTarget) {
  for (const PixelFormat format : {PixelFormat::gray, PixelFormat::rgb, PixelFormat::bgra}) {
    const Image image = picture(53, 90, Content::noise, format);
    for_each_target([&] {
      for (int tag = 1; tag <= 8; ++tag)
        EXPECT_TRUE(same_pixels(turned_in_parts(image, tag, 37), upright(image, tag))) << tag;
    });
  }
}

TEST(Turn, PlacesEveryPixelOfAPictureThatIsLargerThanTheCache) {
  const Image image = picture(2101, 2003, Content::noise, PixelFormat::bgra);
  EXPECT_TRUE(same_pixels(turned_in_parts(image, 6, kRowsToTranspose), upright(image, 6)));
}

}  // namespace
}  // namespace huffjpeg::test
