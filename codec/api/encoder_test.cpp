#include "huffjpeg/encoder.h"

#include "codec/testing/pictures.h"
#include "codec/testing/pieces.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg::test {
namespace {

Bytes encode_by(Encoder& encoder, const Image& image, int rows) {
  Bytes jpeg;
  EXPECT_TRUE(encoder.start(image.width, image.height, image.format));
  for (int y = 0; y < image.height; y += rows) {
    EXPECT_TRUE(encoder.write(
        {image.view().row(y), image.width, std::min(rows, image.height - y), 0, image.format}));
    append(jpeg, encoder.take());
  }
  return jpeg;
}

std::vector<EncodeOptions> kinds_of_options() {
  return {{.effort = Effort::fast},
          {.effort = Effort::fast,
           .subsampling = Subsampling::s444,
           .threads = 2,
           .restart_interval = 5},
          {.effort = Effort::fast, .progressive = true},
          {.quality = 60, .metadata = {.comments = {"a"}}},
          {.effort = Effort::best, .progressive = true, .threads = 2},
          {.target_size = 6000}};
}

TEST(Encoder, RowsInAnyNumbersGiveTheBytesOfOneCall) {
  Encoder encoder;
  for (const EncodeOptions& options : kinds_of_options()) {
    ASSERT_TRUE(encoder.set_options(options));
    for (const Image& image : {picture(443, 300), picture(17, 9, Content::noise, PixelFormat::gray),
                               picture(64, 40, Content::photo, PixelFormat::bgra)}) {
      const Bytes expected = must(encode(image.view(), options));
      for (const int rows : {1, 37, 1000})
        EXPECT_TRUE(encode_by(encoder, image, rows) == expected) << rows;
    }
  }
}

TEST(Encoder, BytesComeOutBeforeTheLastRowAtEffortFast) {
  const Image image = picture(2000, 400);
  Encoder encoder({.effort = Effort::fast});
  ASSERT_TRUE(encoder.start(2000, 4000, PixelFormat::rgb));
  ASSERT_TRUE(encoder.write(image.view()));
  EXPECT_GT(encoder.take().size(), must(encode(image.view(), {.effort = Effort::fast})).size() / 2);
  EXPECT_TRUE(encoder.take().empty());
}

double psnr_of_planes(const Planes& a, const Planes& b) {
  return psnr(Image{.pixels = a.samples()}, Image{.pixels = b.samples()});
}

TEST(Encoder, PlanesKeepTheirSamplingAndComeBackAsWellAsFromTurbo) {
  Decoder decoder;
  Encoder encoder;
  for (const Sampling sampling : {Sampling{1, 1}, {2, 1}, {2, 2}, {1, 2}, {4, 1}}) {
    const turbo::EncodeSettings settings{.quality = 85, .sampling = {sampling}};
    const Bytes source = turbo_jpeg(picture(163, 91), {.quality = 100, .sampling = {sampling}});
    const Planes planes = must(decode_planes(decoder, source, pieces_of(1 << 20)));
    Bytes theirs;
    theirs.resize(must(turbo::encode_planes(planes.views, settings, theirs)));
    const double bar =
        psnr_of_planes(must(decode_planes(decoder, theirs, pieces_of(1 << 20))), planes);
    for (const Effort effort : {Effort::fast, Effort::balanced, Effort::best}) {
      ASSERT_TRUE(encoder.set_options({.effort = effort, .progressive = effort == Effort::best}));
      ASSERT_TRUE(encoder.write_planes(planes.views));
      const Bytes jpeg = copy_of(encoder.take());
      EXPECT_EQ(turbo_pixels(jpeg).width, 163);
      const Sampling written = must(probe(jpeg)).components[0];
      EXPECT_EQ(std::pair(written.horizontal, written.vertical),
                std::pair(sampling.horizontal, sampling.vertical));
      // The perceptual efforts give up PSNR on purpose.
      EXPECT_GT(psnr_of_planes(must(decode_planes(decoder, jpeg, pieces_of(1 << 20))), planes),
                bar - (effort == Effort::fast ? 0.2 : 6));
    }
  }
}

TEST(Encoder, OnePlaneIsAGrayImage) {
  const Image image = picture(45, 50, Content::photo, PixelFormat::gray);
  const ImageView plane = image.view();
  Encoder encoder({.effort = Effort::fast});
  ASSERT_TRUE(encoder.write_planes({&plane, 1}));
  EXPECT_TRUE(copy_of(encoder.take()) == must(encode(plane, {.effort = Effort::fast})));
}

TEST(Encoder, UsesTheTablesThatItIsGiven) {
  std::array<std::uint16_t, 64> luma{};
  std::array<std::uint16_t, 64> chroma{};
  for (int k = 0; k < 64; ++k) luma[k] = static_cast<std::uint16_t>(1 + k % 8 + k / 32);
  chroma.fill(3);
  const Image image = picture(80, 80);
  const Image plain = turbo_pixels(must(encode(
      image.view(),
      {.effort = Effort::fast, .subsampling = Subsampling::s444, .quantization = {luma, chroma}})));
  EXPECT_GT(test::psnr(plain, image), 42);
  for (const Effort effort : {Effort::balanced, Effort::best}) {
    const Bytes jpeg = must(encode(image.view(), {.quality = 1,
                                                  .effort = effort,
                                                  .subsampling = Subsampling::s444,
                                                  .quantization = {luma, chroma}}));
    EXPECT_TRUE(same_pixels(turbo_pixels(jpeg), plain));
    EXPECT_EQ(must(probe(jpeg)).quantization, std::vector({luma, chroma, chroma}));
  }
  chroma[9] = 0;
  EXPECT_TRUE(
      fails(encode(image.view(), {.quantization = {chroma}}), ErrorCode::bad_argument, "1 to 255"));
}

TEST(Encoder, NoFileExceedsTheBound) {
  for (EncodeOptions options : kinds_of_options()) {
    options.quality = 100;
    options.subsampling = Subsampling::s444;
    options.restart_interval = 1;
    options.metadata.xmp.assign(options.target_size == 0 ? 60000 : 0, 'x');
    Encoder encoder(options);
    for (const int side : {1, 24}) {
      const Image image = picture(side, side, Content::noise);
      EXPECT_LE(encode_by(encoder, image, side).size(), must(encoder.max_size(side, side)));
    }
  }
  const Image image = picture(400, 400, Content::noise);
  Encoder encoder({.quality = 100, .effort = Effort::fast, .subsampling = Subsampling::s444});
  EXPECT_LE(encode_by(encoder, image, 400).size(), must(encoder.max_size(400, 400)));
}

TEST(Encoder, ARefusedCallChangesNothingAndAFailureIsForgotten) {
  const Image image = picture(40, 40);
  bool cancels = false;
  Encoder encoder({.progress = [&](double) { return !cancels; }});
  EXPECT_TRUE(fails(encoder.write(image.view()), ErrorCode::bad_argument, "start()"));
  ASSERT_TRUE(encoder.start(40, 40, PixelFormat::rgb));
  ASSERT_TRUE(encoder.write({image.pixels.data(), 40, 10}));
  EXPECT_TRUE(fails(encoder.write(image.view()), ErrorCode::bad_argument, "number of rows"));
  EXPECT_TRUE(fails(encoder.write({image.pixels.data(), 39, 1}), ErrorCode::bad_argument, "width"));
  EXPECT_TRUE(fails(encoder.start(0, 1, PixelFormat::rgb), ErrorCode::bad_argument, "0x1"));
  const ImageView odd{image.pixels.data(), 9, 9, 0, PixelFormat::gray};
  const std::array planes{ImageView{image.pixels.data(), 40, 40, 0, PixelFormat::gray}, odd, odd};
  EXPECT_TRUE(fails(encoder.write_planes(planes), ErrorCode::bad_argument, ""));
  ASSERT_TRUE(encoder.write({image.view().row(10), 40, 30}));
  const Bytes expected = must(encode(image.view()));
  EXPECT_TRUE(copy_of(encoder.take()) == expected);

  cancels = true;
  ASSERT_TRUE(encoder.start(40, 40, PixelFormat::rgb));
  EXPECT_TRUE(fails(encoder.write(image.view()), ErrorCode::cancelled, ""));
  EXPECT_TRUE(encoder.take().empty());
  cancels = false;
  EXPECT_TRUE(encode_by(encoder, image, 7) == expected);
}

}  // namespace
}  // namespace huffjpeg::test
