// The C API, held against libjpeg-turbo's pixels and the C++ API's bytes.
#include "huffjpeg/huffjpeg_c.h"

#include <gmock/gmock.h>

#include <fstream>
#include <iterator>

#include "codec/testing/photos.h"
#include "codec/testing/turbo.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {
namespace {

using Bytes = std::vector<std::uint8_t>;
using testing::HasSubstr;

Bytes sample(const std::string& name) {
  std::ifstream file(HUFFJPEG_TESTDATA "/jpeg/" + name + ".jpg", std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

class CApi : public testing::Test {
 protected:
  CApi() {
    set(HUFFJPEG_APPLY_ORIENTATION, 0);
    set(HUFFJPEG_SRGB, 0);
  }
  ~CApi() override { huffjpeg_destroy(context); }

  int probe(const Bytes& file) { return huffjpeg_probe(context, file.data(), file.size()); }
  int decode(const Bytes& file, int format = HUFFJPEG_RGB) {
    return huffjpeg_decode(context, file.data(), file.size(), format);
  }
  int encode() { return huffjpeg_encode(context, image.pixels.data(), 61, 44, 0, HUFFJPEG_RGB); }
  void set(int option, std::int64_t value) {
    ASSERT_EQ(huffjpeg_set(context, option, value), HUFFJPEG_OK) << huffjpeg_message(context);
  }
  std::int64_t get(int fact) { return huffjpeg_get(context, fact); }
  Bytes output() {
    std::size_t size = 0;
    const std::uint8_t* bytes = huffjpeg_output(context, &size);
    return {bytes, bytes + size};
  }
  // After its first byte, so that a start marker is that of an embedded picture.
  bool output_has(std::string_view text) {
    return as_text(output()).find(text, 1) != std::string_view::npos;
  }

  huffjpeg_context* context = huffjpeg_create();
  const Bytes jpeg = sample("metadata");  // 61x44, orientation 6
  const Image image = turbo::decode(jpeg)->image;
};

TEST_F(CApi, ProbeGivesTheStoredSizeAndOrientationIfThatIsNotApplied) {
  ASSERT_EQ(probe(jpeg), HUFFJPEG_OK);
  EXPECT_EQ(get(HUFFJPEG_WIDTH), 61);
  EXPECT_EQ(get(HUFFJPEG_HEIGHT), 44);
  EXPECT_EQ(get(HUFFJPEG_COMPONENTS), 3);
  EXPECT_EQ(get(HUFFJPEG_ORIENTATION), 6);
  EXPECT_EQ(get(HUFFJPEG_DAMAGED), -1);
}

TEST_F(CApi, FitsADecodeOrPixelsIntoABox) {
  const Bytes expected = resize(image.view(), {.fit = {0, 22}})->image.pixels;
  set(HUFFJPEG_FIT_WIDTH, 50);
  set(HUFFJPEG_FIT_HEIGHT, 22);
  ASSERT_EQ(decode(jpeg), HUFFJPEG_OK);
  EXPECT_EQ(output(),
            huffjpeg::decode(jpeg, {.apply_orientation = false, .fit = {0, 22}})->image.pixels);
  ASSERT_EQ(huffjpeg_resize(context, image.pixels.data(), 61, 44, 0, HUFFJPEG_RGB), HUFFJPEG_OK);
  EXPECT_EQ(get(HUFFJPEG_WIDTH), 31);
  EXPECT_EQ(get(HUFFJPEG_HEIGHT), 22);
  EXPECT_EQ(output(), expected);
}

TEST_F(CApi, DecodesEveryFormatToTurbosPixels) {
  for (const auto& [number, format] : {std::pair{HUFFJPEG_GRAY, PixelFormat::gray},
                                       {HUFFJPEG_RGB, PixelFormat::rgb},
                                       {HUFFJPEG_BGR, PixelFormat::bgr},
                                       {HUFFJPEG_RGBA, PixelFormat::rgba},
                                       {HUFFJPEG_BGRA, PixelFormat::bgra}}) {
    ASSERT_EQ(decode(jpeg, number), HUFFJPEG_OK);
    EXPECT_EQ(output(), turbo::decode(jpeg, {.format = format})->image.pixels);
    EXPECT_EQ(huffjpeg_warning(context, 0), nullptr);
  }
}

TEST_F(CApi, DecodesIntoTheCallersMemory) {
  Bytes pixels(image.pixels.size());
  ASSERT_EQ(huffjpeg_decode_into(context, jpeg.data(), jpeg.size(), pixels.data(), 61, 44, 0,
                                 HUFFJPEG_RGB),
            HUFFJPEG_OK);
  EXPECT_EQ(pixels, image.pixels);
}

TEST_F(CApi, ScalesAndTurnsWhenAsked) {
  set(HUFFJPEG_SCALE_DENOMINATOR, 2);
  set(HUFFJPEG_APPLY_ORIENTATION, 1);
  ASSERT_EQ(decode(jpeg), HUFFJPEG_OK);
  EXPECT_EQ(get(HUFFJPEG_WIDTH), 22);
  EXPECT_EQ(get(HUFFJPEG_HEIGHT), 31);
}

TEST_F(CApi, EncodesTheBytesOfTheCppApi) {
  set(HUFFJPEG_QUALITY, 40);
  set(HUFFJPEG_EFFORT, HUFFJPEG_EFFORT_FAST);
  set(HUFFJPEG_SUBSAMPLING, HUFFJPEG_SUBSAMPLING_422);
  set(HUFFJPEG_PROGRESSIVE, 1);
  ASSERT_EQ(encode(), HUFFJPEG_OK);
  EXPECT_EQ(output(), *huffjpeg::encode(image.view(), {.quality = 40,
                                                       .effort = Effort::fast,
                                                       .subsampling = Subsampling::s422,
                                                       .progressive = true}));
}

TEST_F(CApi, MetadataSurvivesAndAnOutputMayBeTheNextInput) {
  const Metadata real = huffjpeg::probe(jpeg, {.apply_orientation = false})->metadata;
  for (const auto& [kind, stored] : {std::pair<int, Bytes>(HUFFJPEG_ICC, real.icc),
                                     {HUFFJPEG_EXIF, real.exif},
                                     {HUFFJPEG_XMP, Bytes(real.xmp.begin(), real.xmp.end())}}) {
    ASSERT_FALSE(stored.empty());
    ASSERT_EQ(huffjpeg_set_metadata(context, kind, stored.data(), stored.size()), HUFFJPEG_OK);
    ASSERT_EQ(encode(), HUFFJPEG_OK);
    std::size_t size = 0;
    const std::uint8_t* bytes = huffjpeg_output(context, &size);
    ASSERT_EQ(huffjpeg_probe(context, bytes, size), HUFFJPEG_OK);
    bytes = huffjpeg_metadata(context, kind, &size);
    EXPECT_EQ(Bytes(bytes, bytes + size), stored);
    ASSERT_EQ(huffjpeg_set_metadata(context, kind, nullptr, 0), HUFFJPEG_OK);
  }
  EXPECT_EQ(huffjpeg_metadata(context, HUFFJPEG_ICC, nullptr), nullptr);
}

TEST_F(CApi, AnErrorNamesItsOption) {
  EXPECT_EQ(huffjpeg_set(context, HUFFJPEG_QUALITY, 101), HUFFJPEG_BAD_ARGUMENT);
  EXPECT_STREQ(huffjpeg_message(context),
               "the option HUFFJPEG_QUALITY must be from 1 to 100, not 101");
  EXPECT_EQ(huffjpeg_set(context, HUFFJPEG_STORED_COLOR, 5), HUFFJPEG_BAD_ARGUMENT);
  EXPECT_THAT(huffjpeg_message(context), HasSubstr("HUFFJPEG_STORED_COLOR"));
  EXPECT_EQ(huffjpeg_set(context, HUFFJPEG_PRECISION, 12), HUFFJPEG_BAD_ARGUMENT);
  EXPECT_THAT(huffjpeg_message(context), HasSubstr("a fact, for huffjpeg_get()"));
}

TEST_F(CApi, CarriedMetadataIsTrueOfTheDecodeAndGoesIntoOneImageAlone) {
  const auto encoded_metadata = [&](const Bytes& pixels) {
    EXPECT_EQ(huffjpeg_encode(context, pixels.data(), 22, 31, 0, HUFFJPEG_RGB), HUFFJPEG_OK);
    return huffjpeg::probe(output())->metadata;
  };
  EXPECT_EQ(huffjpeg_carry_metadata(context, jpeg.data(), jpeg.size()), HUFFJPEG_BAD_ARGUMENT);
  set(HUFFJPEG_APPLY_ORIENTATION, 1);
  set(HUFFJPEG_FIT_WIDTH, 22);
  ASSERT_EQ(decode(jpeg), HUFFJPEG_OK);
  ASSERT_EQ(huffjpeg_carry_metadata(context, jpeg.data(), jpeg.size()), HUFFJPEG_OK);
  Bytes pixels = output();
  const Metadata expected = huffjpeg::probe(recompress(jpeg, {.fit = {22, 0}})->jpeg)->metadata;
  ASSERT_EQ(expected.orientation(), 1);
  ASSERT_FALSE(expected.exif.empty());
  EXPECT_EQ(encoded_metadata(pixels).exif, expected.exif);
  EXPECT_TRUE(encoded_metadata(pixels).exif.empty());

  ASSERT_EQ(huffjpeg_borrow(context, jpeg.data(), jpeg.size()), HUFFJPEG_OK);
  ASSERT_EQ(huffjpeg_read(context, pixels.data(), 22, 31, 0, HUFFJPEG_RGB, 0), HUFFJPEG_OK);
  ASSERT_EQ(huffjpeg_carry_metadata(context, jpeg.data(), jpeg.size()), HUFFJPEG_OK);
  for (const bool carries : {true, false}) {
    ASSERT_EQ(huffjpeg_start(context, 22, 31, HUFFJPEG_RGB), HUFFJPEG_OK);
    ASSERT_EQ(huffjpeg_write(context, pixels.data(), 31, 0), HUFFJPEG_OK);
    EXPECT_EQ(huffjpeg::probe(output())->metadata.exif, carries ? expected.exif : Bytes());
  }
}

TEST_F(CApi, CarriedMetadataNeverReachesAnotherPicture) {
  const Bytes photo = copy_of(as_bytes(test::camera_photo()));
  const auto decode_in_pieces = [&] {
    EXPECT_EQ(huffjpeg_borrow(context, jpeg.data(), jpeg.size()), HUFFJPEG_OK);
    return huffjpeg_read_header(context);
  };
  for (const bool in_pieces : {false, true}) {
    ASSERT_EQ(decode(photo), HUFFJPEG_OK);
    ASSERT_EQ(huffjpeg_carry_metadata(context, photo.data(), photo.size()), HUFFJPEG_OK);
    ASSERT_EQ(in_pieces ? decode_in_pieces() : decode(jpeg), HUFFJPEG_OK);
    EXPECT_THAT(huffjpeg_warning(context, 0), HasSubstr("the carried metadata was dropped"));
    ASSERT_EQ(encode(), HUFFJPEG_OK);
    EXPECT_FALSE(output_has(test::kRights));
  }
}

TEST_F(CApi, CarriedMetadataFollowsAResize) {
  const Bytes photo = copy_of(as_bytes(test::camera_photo()));
  set(HUFFJPEG_PIXELS_UNTOUCHED, 1);
  for (const bool crops : {false, true}) {
    ASSERT_EQ(decode(photo), HUFFJPEG_OK);
    ASSERT_EQ(huffjpeg_carry_metadata(context, photo.data(), photo.size()), HUFFJPEG_OK);
    auto width = static_cast<int>(get(HUFFJPEG_WIDTH));
    auto height = static_cast<int>(get(HUFFJPEG_HEIGHT));
    if (crops) {
      ASSERT_EQ(huffjpeg_set_region(context, 0, 0, 16, 16), HUFFJPEG_OK);
      ASSERT_EQ(huffjpeg_resize(context, output().data(), width, height, 0, HUFFJPEG_RGB),
                HUFFJPEG_OK);
      width = height = 16;
    }
    ASSERT_EQ(huffjpeg_encode(context, output().data(), width, height, 0, HUFFJPEG_RGB),
              HUFFJPEG_OK);
    EXPECT_TRUE(output_has(test::kRights));
    EXPECT_EQ(output_has(test::kPlace), !crops);
    EXPECT_EQ(output_has("\xFF\xD8\xFF"), !crops);  // the thumbnail or the gain map
  }
}

TEST_F(CApi, SizesColorsAndBackgroundsAreThoseOfTheCppCalls) {
  set(HUFFJPEG_SIZE_WIDTH, 70);
  set(HUFFJPEG_SIZE_HEIGHT, 9);
  set(HUFFJPEG_MIRROR, 1);
  set(HUFFJPEG_FILTER, HUFFJPEG_FILTER_BILINEAR);
  ASSERT_EQ(huffjpeg_resize(context, image.pixels.data(), 61, 44, 0, HUFFJPEG_RGB), HUFFJPEG_OK);
  const ResizeOptions steps{.size = {70, 9}, .mirror = true, .filter = ResizeFilter::bilinear};
  EXPECT_EQ(output(), resize(image.view(), steps)->image.pixels);
  DecodeOptions raw{.apply_orientation = false, .raw_samples = true};
  raw.set_framing(steps.framing());
  for (const auto& [option, value] :
       {std::pair(HUFFJPEG_STORED_COLOR, 2), {HUFFJPEG_RAW_SAMPLES, 1}}) {
    set(option, value);
    ASSERT_EQ(decode(jpeg), HUFFJPEG_OK);
    EXPECT_EQ(output(), huffjpeg::decode(jpeg, raw)->image.pixels);
    set(option, 0);
  }
  const Bytes clear(4 * 8 * 8);
  set(HUFFJPEG_BACKGROUND, 0x2080F0);
  ASSERT_EQ(huffjpeg_encode(context, clear.data(), 8, 8, 0, HUFFJPEG_RGBA), HUFFJPEG_OK);
  EXPECT_EQ(get(HUFFJPEG_QUALITY_USED), 85);
  EXPECT_EQ(output(), *huffjpeg::encode({clear.data(), 8, 8, 0, PixelFormat::rgba},
                                        {.background = Rgb{0x20, 0x80, 0xF0}}));
}

TEST_F(CApi, ACutFileIsDamagedOrInStrictModeAnError) {
  const Bytes cut(jpeg.begin(), jpeg.end() - 200);
  ASSERT_EQ(decode(cut), HUFFJPEG_OK);
  EXPECT_EQ(get(HUFFJPEG_DAMAGED), 1);
  EXPECT_LT(get(HUFFJPEG_SOUND_ROWS), 44);
  EXPECT_NE(huffjpeg_warning(context, 0), nullptr);
  set(HUFFJPEG_STRICT, 1);
  EXPECT_EQ(decode(cut), HUFFJPEG_TRUNCATED);
  EXPECT_EQ(huffjpeg_output(context, nullptr), nullptr);
}

TEST_F(CApi, ErrorsHaveAStatusAndAMessage) {
  EXPECT_EQ(decode({'G', 'I', 'F', '8'}), HUFFJPEG_NOT_JPEG);
  EXPECT_EQ(decode(sample("unsupported_arithmetic")), HUFFJPEG_UNSUPPORTED);
  EXPECT_THAT(huffjpeg_message(context), HasSubstr("arithmetic"));
  set(HUFFJPEG_MAX_PIXELS, 61 * 44 - 1);
  EXPECT_STREQ(huffjpeg_message(context), "");
  EXPECT_EQ(decode(jpeg), HUFFJPEG_OVER_LIMIT);
  EXPECT_EQ(get(HUFFJPEG_REMEDY), HUFFJPEG_MAX_PIXELS);
}

TEST_F(CApi, AWholeJobRefusesAnOptionThatItCannotApply) {
  for (const auto& [job, option, value] :
       {std::tuple(&huffjpeg_recompress, HUFFJPEG_SCALE_DENOMINATOR, 2),
        {&huffjpeg_recompress, HUFFJPEG_ROTATE, 90},
        {&huffjpeg_recompress, HUFFJPEG_ENCODE_PRECISION, 12},
        {&huffjpeg_optimize, HUFFJPEG_TO_GRAY, 1},
        {&huffjpeg_transform, HUFFJPEG_FIT_WIDTH, 20}}) {
    huffjpeg_destroy(std::exchange(context, huffjpeg_create()));
    set(option, value);
    EXPECT_EQ(job(context, jpeg.data(), jpeg.size()), HUFFJPEG_BAD_ARGUMENT) << option;
    EXPECT_THAT(huffjpeg_message(context), HasSubstr("cannot apply HUFFJPEG_"));
  }
  huffjpeg_set_metadata(context, HUFFJPEG_XMP, jpeg.data(), 9);
  EXPECT_EQ(huffjpeg_recompress(context, jpeg.data(), jpeg.size()), HUFFJPEG_BAD_ARGUMENT);
  EXPECT_THAT(huffjpeg_message(context), HasSubstr("huffjpeg_set_metadata"));
}

TEST_F(CApi, AnOptionThatAnotherCallHasAppliedIsAtMostAWarning) {
  set(HUFFJPEG_FIT_WIDTH, 20);
  set(HUFFJPEG_QUALITY, 50);
  ASSERT_EQ(encode(), HUFFJPEG_OK);
  EXPECT_THAT(huffjpeg_warning(context, 0), HasSubstr("HUFFJPEG_FIT_WIDTH"));
  ASSERT_EQ(decode(jpeg), HUFFJPEG_OK);
  EXPECT_EQ(huffjpeg_warning(context, 0), nullptr);
  ASSERT_EQ(encode(), HUFFJPEG_OK);
  EXPECT_EQ(huffjpeg_warning(context, 0), nullptr);
  ASSERT_EQ(huffjpeg_optimize(context, jpeg.data(), jpeg.size()), HUFFJPEG_OK);
  EXPECT_THAT(huffjpeg_warning(context, 0), HasSubstr("HUFFJPEG_QUALITY"));
}

TEST_F(CApi, TheProgressCallbackCancelsEveryLongCall) {
  int calls = 0;
  const auto cancel = [](void* count, double) { return ++*static_cast<int*>(count) * 0; };
  ASSERT_EQ(huffjpeg_set_progress(context, cancel, &calls, 0), HUFFJPEG_OK);
  for (const auto call :
       {huffjpeg_coefficients, huffjpeg_recompress, huffjpeg_optimize, huffjpeg_transform})
    EXPECT_EQ(call(context, jpeg.data(), jpeg.size()), HUFFJPEG_CANCELLED);
  EXPECT_EQ(decode(jpeg), HUFFJPEG_CANCELLED);
  EXPECT_EQ(encode(), HUFFJPEG_CANCELLED);
  EXPECT_EQ(calls, 6);
  ASSERT_EQ(huffjpeg_set_progress(context, nullptr, nullptr, 0), HUFFJPEG_OK);
  EXPECT_EQ(decode(jpeg), HUFFJPEG_OK);
}

TEST_F(CApi, BadArgumentsAreRefused) {
  for (const auto& [option, value] : {std::pair<int, std::int64_t>{HUFFJPEG_QUALITY, 0},
                                      {HUFFJPEG_QUALITY, (1LL << 32) + 50},
                                      {HUFFJPEG_EFFORT, 3},
                                      {HUFFJPEG_SUBSAMPLING, 411},
                                      {HUFFJPEG_SCALE_DENOMINATOR, 3},
                                      {HUFFJPEG_MAX_PIXELS, -1},
                                      {HUFFJPEG_WIDTH, 1}}) {
    EXPECT_EQ(huffjpeg_set(context, option, value), HUFFJPEG_BAD_ARGUMENT) << option;
  }
  EXPECT_EQ(decode(jpeg, 6), HUFFJPEG_BAD_ARGUMENT);
  EXPECT_EQ(huffjpeg_probe(context, nullptr, 9), HUFFJPEG_BAD_ARGUMENT);
  EXPECT_EQ(huffjpeg_encode(context, nullptr, 1, 1, 0, HUFFJPEG_RGB), HUFFJPEG_BAD_ARGUMENT);
  EXPECT_EQ(huffjpeg_probe(nullptr, jpeg.data(), jpeg.size()), HUFFJPEG_BAD_ARGUMENT);
  EXPECT_EQ(huffjpeg_get(nullptr, HUFFJPEG_WIDTH), -1);
}

}  // namespace
}  // namespace huffjpeg
