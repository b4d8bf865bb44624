// What the C API has beyond one-call decoding and encoding, held against the C++ API.
#include "codec/testing/pieces.h"

#include <gtest/gtest.h>

#include "codec/testing/deep_files.h"
#include "codec/testing/pinned.h"
#include "codec/testing/turbo.h"
#include "huffjpeg/encoder.h"
#include "huffjpeg/huffjpeg_c.h"

namespace huffjpeg::test {
namespace {

using Bytes = std::vector<std::uint8_t>;

class CPieces : public testing::Test {
 protected:
  ~CPieces() override { huffjpeg_destroy(context); }

  void set(int option, std::int64_t value) {
    ASSERT_EQ(huffjpeg_set(context, option, value), HUFFJPEG_OK);
  }
  int get(int fact) { return static_cast<int>(huffjpeg_get(context, fact)); }
  Bytes output() {
    std::size_t size = 0;
    const std::uint8_t* bytes = huffjpeg_output(context, &size);
    return {bytes, bytes + size};
  }

  huffjpeg_context* context = huffjpeg_create();
  const Image image = pinned_picture();  // 251x163
  const Bytes jpeg = *encode(image.view(), {.effort = Effort::fast, .metadata = {.xmp = "<x/>"}});
};

TEST_F(CPieces, ARegionIsDecodedAndCroppedTo) {
  const Rect region{16, 32, 50, 40};
  ASSERT_EQ(huffjpeg_set_region(context, 16, 32, 50, 40), HUFFJPEG_OK);
  ASSERT_EQ(huffjpeg_decode(context, jpeg.data(), jpeg.size(), HUFFJPEG_RGB), HUFFJPEG_OK);
  EXPECT_EQ(output(), decode(jpeg, {.region = region})->image.pixels);
  for (const int option : {HUFFJPEG_FLIP_VERTICAL, HUFFJPEG_TRIM, HUFFJPEG_PROGRESSIVE})
    set(option, 1);
  set(HUFFJPEG_ROTATE, 90);
  ASSERT_EQ(huffjpeg_transform(context, jpeg.data(), jpeg.size()), HUFFJPEG_OK);
  EXPECT_EQ(output(),
            *transform(jpeg, {.rotate = 90, .flip_vertical = true, .crop = region, .trim = true},
                       {.progressive = true}));
  ASSERT_EQ(huffjpeg_set_region(context, 0, 0, 0, 0), HUFFJPEG_OK);
  ASSERT_EQ(huffjpeg_decode(context, jpeg.data(), jpeg.size(), HUFFJPEG_RGB), HUFFJPEG_OK);
  EXPECT_EQ(get(HUFFJPEG_WIDTH), 251);
}

TEST_F(CPieces, OptimizeStripsAndGivesItsWarningsCodes) {
  const Bytes endless(jpeg.begin(), jpeg.end() - 2);
  set(HUFFJPEG_STRIP, 1);
  ASSERT_EQ(huffjpeg_optimize(context, endless.data(), endless.size()), HUFFJPEG_OK);
  EXPECT_EQ(output(), *optimize(endless, {.strip = true}));
  EXPECT_EQ(huffjpeg_warning_code(context, 0), HUFFJPEG_WARNING_NO_END_MARKER);
  EXPECT_EQ(huffjpeg_warning_code(context, 1), 0);
}

TEST_F(CPieces, DecodesRowByRowAsBytesArrive) {
  std::size_t fed = 0;
  const auto feed = [&] {
    const std::size_t size = std::min<std::size_t>(100, jpeg.size() - fed);
    ASSERT_EQ(huffjpeg_feed(context, &jpeg.at(std::exchange(fed, fed + size)), size), HUFFJPEG_OK);
  };
  while (huffjpeg_read_header(context) == HUFFJPEG_NEED_INPUT) feed();
  EXPECT_EQ(get(HUFFJPEG_COLOR_SPACE), 1);
  std::size_t size = 0;
  EXPECT_NE(huffjpeg_metadata(context, HUFFJPEG_XMP, &size), nullptr);
  EXPECT_EQ(size, 4U);
  set(HUFFJPEG_SCALE_DENOMINATOR, 2);
  ASSERT_EQ(huffjpeg_read_header(context), HUFFJPEG_OK);
  ASSERT_EQ(get(HUFFJPEG_WIDTH), 126);

  Bytes pixels(126 * 3 * 83);
  for (int status = HUFFJPEG_ROWS_FULL; status != HUFFJPEG_OK;) {
    const int y = get(HUFFJPEG_ROWS_DONE);
    status = huffjpeg_read(context, &pixels[126 * 3 * y], 126, 1, 0, HUFFJPEG_RGB, y);
    ASSERT_LE(status, HUFFJPEG_OK) << huffjpeg_message(context);
    if (status == HUFFJPEG_NEED_INPUT) feed();
    set(HUFFJPEG_SCALE_DENOMINATOR, 1);  // for the next image
  }
  pixels.resize(126 * 3 * 82);
  EXPECT_EQ(pixels, decode(jpeg, {.scale_denominator = 2})->image.pixels);
  EXPECT_EQ(get(HUFFJPEG_DAMAGED), 0);

  ASSERT_EQ(huffjpeg_reset(context), HUFFJPEG_OK);
  ASSERT_EQ(huffjpeg_feed(context, jpeg.data(), jpeg.size()), HUFFJPEG_OK);
  ASSERT_EQ(huffjpeg_read_header(context), HUFFJPEG_OK);
  EXPECT_EQ(get(HUFFJPEG_WIDTH), 251);
}

TEST_F(CPieces, PreviewsACutProgressiveFile) {
  Bytes cut = *optimize(jpeg, {.progressive = true});
  cut.resize(cut.size() / 2);
  Bytes pixels(image.pixels.size());
  const auto read = [&] {
    return huffjpeg_read(context, pixels.data(), 251, 163, 0, HUFFJPEG_RGB, 0);
  };
  ASSERT_EQ(huffjpeg_feed(context, cut.data(), cut.size()), HUFFJPEG_OK);
  ASSERT_EQ(read(), HUFFJPEG_SCAN_ENDED);
  ASSERT_EQ(huffjpeg_preview(context, pixels.data(), 251, 163, 0, HUFFJPEG_RGB), HUFFJPEG_OK);
  EXPECT_NE(pixels, Bytes(pixels.size()));
  ASSERT_EQ(huffjpeg_end_input(context), HUFFJPEG_OK);
  while (read() == HUFFJPEG_SCAN_ENDED) {
  }
  EXPECT_EQ(pixels, decode(cut)->image.pixels);
  EXPECT_EQ(huffjpeg_warning_code(context, 0), HUFFJPEG_WARNING_CUT_OFF);
}

TEST_F(CPieces, PlanesGoOutAndInAgain) {
  Decoder decoder;
  const Planes expected = *decode_planes(decoder, jpeg, pieces_of(jpeg.size()));
  const Planes planes(decoder.header());
  ASSERT_EQ(huffjpeg_feed(context, jpeg.data(), jpeg.size()), HUFFJPEG_OK);
  ASSERT_EQ(huffjpeg_read_header(context), HUFFJPEG_OK);
  std::array<std::uint8_t*, 3> data{};
  std::array<int, 3> widths{};
  std::array<int, 3> heights{};
  std::array<std::ptrdiff_t, 3> strides{};
  for (int c = 0; c < 3; ++c) {
    data[c] = planes.writable[c].data;
    widths[c] = get(HUFFJPEG_PLANE_WIDTH + c);
    heights[c] = get(HUFFJPEG_PLANE_HEIGHT + c);
    strides[c] = planes.writable[c].stride;
  }
  ASSERT_EQ(huffjpeg_read_planes(context, 3, data.data(), widths.data(), heights.data(),
                                 strides.data(), HUFFJPEG_GRAY),
            HUFFJPEG_OK);
  EXPECT_EQ(planes.samples(), expected.samples());

  ASSERT_EQ(
      huffjpeg_write_planes(context, 3, data.data(), widths.data(), heights.data(), strides.data()),
      HUFFJPEG_OK);
  Encoder encoder;
  ASSERT_TRUE(encoder.write_planes(expected.views));
  EXPECT_TRUE(std::ranges::equal(output(), encoder.take()));
}

TEST_F(CPieces, EncodesRowByRowWithItsOwnTable) {
  std::array<std::uint16_t, 64> steps{};
  steps.fill(9);
  ASSERT_EQ(huffjpeg_set_quantization(context, steps.data(), 1), HUFFJPEG_OK);
  set(HUFFJPEG_EFFORT, 0);
  set(HUFFJPEG_RESTART_INTERVAL, 2);
  ASSERT_EQ(huffjpeg_start(context, 251, 163, HUFFJPEG_RGB), HUFFJPEG_OK);
  std::size_t most = 0;
  ASSERT_EQ(huffjpeg_max_size(context, 251, 163, &most), HUFFJPEG_OK);
  Bytes file;
  for (int y = 0; y < 163; ++y) {
    ASSERT_EQ(huffjpeg_write(context, image.view().row(y), 1, 0), HUFFJPEG_OK);
    for (const std::uint8_t byte : output()) file.push_back(byte);
  }
  EXPECT_EQ(file,
            *encode(image.view(),
                    {.effort = Effort::fast, .restart_interval = 2, .quantization = {steps}}));
  EXPECT_LT(file.size(), most);
}

TEST_F(CPieces, TellsTheKindOfFileAndKeepsItsDepth) {
  const Bytes deep = lossless_jpeg({1, 1, 1, 14, {0x2121}});
  ASSERT_EQ(huffjpeg_probe(context, deep.data(), deep.size()), HUFFJPEG_OK);
  EXPECT_EQ(std::tuple(get(HUFFJPEG_PRECISION), get(HUFFJPEG_PROCESS), get(HUFFJPEG_CODING)),
            std::tuple(14, 3, 0));
  ASSERT_EQ(huffjpeg_decode(context, deep.data(), deep.size(), HUFFJPEG_GRAY16), HUFFJPEG_OK);
  EXPECT_EQ(output(), Bytes(2, 0x21));

  const Bytes arithmetic = *turbo::encode(image.view(), {.arithmetic = true});
  set(HUFFJPEG_HUFFMAN, 1);
  ASSERT_EQ(huffjpeg_optimize(context, arithmetic.data(), arithmetic.size()), HUFFJPEG_OK);
  EXPECT_EQ(probe(output())->coding, Coding::huffman);
}

TEST_F(CPieces, BadArgumentsAreRefused) {
  for (const int status :
       {huffjpeg_set(context, HUFFJPEG_ROTATE, 45), huffjpeg_set_region(context, -1, 0, 1, 1),
        huffjpeg_set_quantization(context, nullptr, 1), huffjpeg_feed(context, nullptr, 1),
        huffjpeg_feed(nullptr, jpeg.data(), 1), huffjpeg_write(context, jpeg.data(), 1, 0),
        huffjpeg_write_planes(context, 3, nullptr, nullptr, nullptr, nullptr),
        huffjpeg_start(context, 1, 1, 77), huffjpeg_max_size(context, 1, 1, nullptr)}) {
    EXPECT_EQ(status, HUFFJPEG_BAD_ARGUMENT);
  }
}

}  // namespace
}  // namespace huffjpeg::test
