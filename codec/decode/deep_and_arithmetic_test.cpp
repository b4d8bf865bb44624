// Arithmetic-coded, 12-bit and lossless files.
#include <cstring>
#include <random>

#include "codec/testing/deep_files.h"
#include "codec/testing/pictures.h"
#include "codec/testing/pieces.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg::test {
namespace {

std::vector<std::uint16_t> words(const Bytes& pixels) {
  std::vector<std::uint16_t> values(pixels.size() / 2);
  std::memcpy(values.data(), pixels.data(), pixels.size());
  return values;
}

std::vector<std::uint16_t> deep_pixels(const Bytes& jpeg, PixelFormat format) {
  const Decoded decoded = must(decode(jpeg, {.format = format}));
  EXPECT_EQ(decoded.warnings, std::vector<Warning>());
  return words(decoded.image.pixels);
}

std::vector<Bytes> one_of_each(int width, int height) {
  const Image image = picture(width, height);
  return {turbo_jpeg(image, {.arithmetic = true}),
          turbo_jpeg(image, {.restart_interval = 3, .arithmetic = true}),
          turbo_jpeg(image, {.restart_interval = 5, .progressive = true, .arithmetic = true}),
          as_12_bit(turbo_jpeg(image)),
          as_12_bit(turbo_jpeg(image, {.progressive = true, .arithmetic = true})),
          lossless_jpeg(deepened(image, 14), {.predictor = 4}),
          lossless_jpeg(deepened(image, 8), {.predictor = 7, .restart_rows = 3, .first = {2, 2}}),
          lossless_jpeg(deepened(image, 16), {.predictor = 6, .interleaved = false})};
}

TEST(Arithmetic, FlatPicturesWithEmptyIntervalsGiveTurbosPixels) {
  for (const int level : {0, 128, 255}) {
    Image image = picture(200, 120);
    std::ranges::fill(image.pixels, level);
    for (const int interval : {0, 1, 7}) {
      for (const bool progressive : {false, true}) {
        const Bytes jpeg = turbo_jpeg(
            image, {.restart_interval = interval, .progressive = progressive, .arithmetic = true});
        const Decoded decoded = must(decode(jpeg));
        EXPECT_TRUE(same_pixels(decoded.image, turbo_pixels(jpeg)));
        EXPECT_EQ(decoded.warnings, std::vector<Warning>());
        EXPECT_TRUE(
            same_pixels(turbo_pixels(must(optimize(jpeg, {.strip = true}))), decoded.image));
      }
    }
  }
}

TEST(Arithmetic, AFloodOfRestartMarkersHidesNoScanFromRewriting) {
  const Bytes jpeg = turbo_jpeg(picture(64, 64), {.progressive = true, .arithmetic = true});
  Bytes flood;
  for (int i = 0; i < 40'000; ++i) append(flood, Bytes{0xFF, marker::kRst0});
  const Bytes flooded = inserted(jpeg, find_marker(jpeg, marker::kDac, 1), flood);
  const Bytes rewritten = must(optimize(flooded, {.huffman = true}));
  EXPECT_TRUE(same_pixels(turbo_pixels(rewritten), turbo_pixels(jpeg)));
}

TEST(Arithmetic, NoEndMarkerIsHarmlessAndLostBytesAreNot) {
  const Bytes jpeg = turbo_jpeg(picture(160, 160), {.arithmetic = true});
  const Decoded endless = must(decode(erased(jpeg, jpeg.size() - 2, jpeg.size())));
  EXPECT_TRUE(same_pixels(endless.image, turbo_pixels(jpeg)));
  EXPECT_EQ(codes_of(endless.warnings), std::vector{WarningCode::no_end_marker});
  for (std::size_t at = 400; at < jpeg.size() - 400; at += 211) {
    EXPECT_TRUE(must(decode(erased(jpeg, at, at + 200))).damaged) << at;
  }
}

TEST(Arithmetic, RewritingGivesHuffmanCodesUnlessTheyAreLargerAndUnasked) {
  const Image image = picture(160, 96);
  const Bytes jpeg = turbo_jpeg(image, {.arithmetic = true});
  std::vector<WarningCode> codes;
  const RewriteOptions heard{
      .on_warning = [&](const Warning& warning) { codes.push_back(warning.code); }};
  EXPECT_TRUE(must(optimize(jpeg, heard)) == jpeg);
  EXPECT_EQ(codes, std::vector{WarningCode::left_as_is});

  const Bytes huffman = must(optimize(jpeg, {.huffman = true}));
  EXPECT_EQ(must(probe(jpeg)).coding, Coding::arithmetic);
  EXPECT_EQ(must(probe(huffman)).coding, Coding::huffman);
  EXPECT_TRUE(same_pixels(turbo_pixels(huffman), turbo_pixels(jpeg)));
  EXPECT_TRUE(must(transform(jpeg, {.rotate = 90})) ==
              must(transform(turbo_jpeg(image), {.rotate = 90})));
}

TEST(TwelveBits, AreSixteenTimesEightBitsButForRounding) {
  const Bytes shallow = turbo_jpeg(picture(70, 50, Content::photo, PixelFormat::gray));
  const Bytes deep = as_12_bit(shallow);
  EXPECT_EQ(must(probe(deep)).precision, 12);
  for (const int scale : {1, 2, 8}) {
    const Image expected = turbo_pixels(shallow, {.scale_denominator = scale});
    const auto values =
        words(must(decode(deep, {.format = PixelFormat::gray16, .scale_denominator = scale}))
                  .image.pixels);
    const Bytes scaled = must(decode(deep, {.scale_denominator = scale})).image.pixels;
    ASSERT_EQ(values.size(), expected.pixels.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      ASSERT_NEAR(values[i], 16 * expected.pixels[i], scale == 1 ? 15 : 32);
      ASSERT_EQ(scaled[i], std::lround(values[i] * 255.0 / 4095));
    }
  }
}

TEST(SixteenBitFormats, GiveAnEightBitFilesOwnValues) {
  const Bytes jpeg = turbo_jpeg(picture(70, 50));
  for (const PixelFormat format : {PixelFormat::gray, PixelFormat::rgb, PixelFormat::bgra}) {
    const Bytes expected = turbo_pixels(jpeg, {.format = format}).pixels;
    EXPECT_TRUE(std::ranges::equal(deep_pixels(jpeg, with_bits(format, 16)), expected));
  }
  EXPECT_TRUE(
      fails(decode(jpeg, {.format = PixelFormat::cmyk16}), ErrorCode::bad_argument, "four"));
  EXPECT_TRUE(
      fails(encode({jpeg.data(), 2, 2, 0, PixelFormat::gray16}), ErrorCode::bad_argument, "only"));
}

TEST(Lossless, GivesBackEverySampleAtEveryPrecisionAndPredictor) {
  for (int precision = 2; precision <= 16; ++precision) {
    for (int predictor = 1; predictor <= 7; ++predictor) {
      const PixelFormat format = std::array{PixelFormat::gray, PixelFormat::rgb,
                                            PixelFormat::cmyk}[(precision + predictor) % 3];
      Samples samples = deepened(
          picture(19, 21, predictor % 2 == 0 ? Content::noise : Content::photo, format), precision);
      samples.values[0] = 0;  // at 16 bits, the difference of size 16
      const int dropped = predictor % 3 == 0 ? precision / 2 : 0;
      const Bytes jpeg =
          lossless_jpeg(samples, {predictor, dropped, precision % 4, precision % 2 == 0});
      for (std::uint16_t& value : samples.values)
        value = static_cast<std::uint16_t>(value >> dropped << dropped);
      ASSERT_EQ(deep_pixels(jpeg, with_bits(format, 16)), samples.values)
          << precision << " " << predictor;
    }
  }
}

// Pieces of 8 bytes are too short for a second lane.
TEST(Lossless, TwoLanesGiveWhatOneDoes) {
  std::mt19937 random(3);
  Decoder decoder;
  for (const Content content : {Content::photo, Content::flat, Content::pattern, Content::noise}) {
    for (const int precision : {8, 16}) {
      const Samples samples = deepened(picture(701, 24, content, PixelFormat::gray), precision);
      const Bytes sound = lossless_jpeg(samples, {.predictor = 1, .restart_rows = precision % 16});
      ASSERT_EQ(deep_pixels(sound, PixelFormat::gray16), samples.values);
      for (int trial = 0; trial < 4; ++trial) {
        const std::size_t at = sound.size() / 4 + random() % (sound.size() / 2);
        const Bytes jpeg = trial == 0 ? erased(sound, at, at + 50)
                                      : changed(sound, at, {0xFF, 0, 0xFF, 0, 0xFF, 0});
        const auto pieces = decode_in_pieces(decoder, jpeg, {}, pieces_of(8));
        ASSERT_STREQ(what_differs(pieces, decode(jpeg)), nullptr) << precision << " " << trial;
      }
    }
  }
}

TEST(Lossless, SubsampledComponentsAreRepeated) {
  const Samples samples = deepened(picture(37, 43), 10);
  for (const Sampling first : {Sampling{2, 1}, {2, 2}, {1, 4}}) {
    for (const bool interleaved : {false, true}) {
      const Samples back{
          37, 43, 3, 10,
          deep_pixels(lossless_jpeg(samples, {5, 0, 2, interleaved, first}), PixelFormat::rgb16)};
      for (int i = 0; i < 37 * 43; ++i) {
        const int x = i % 37;
        const int y = i / 37;
        ASSERT_EQ(back.at(x, y, 0), samples.at(x, y, 0));
        ASSERT_EQ(back.at(x, y, 2),
                  samples.at(x - x % first.horizontal, y - y % first.vertical, 2));
      }
    }
  }
}

TEST(Lossless, TwoComponentsAreRedAndGreenOrTwoPlanes) {
  const Bytes jpeg = lossless_jpeg({2, 1, 2, 14, {1, 16383, 300, 4}});
  EXPECT_EQ(must(probe(jpeg)).color_space, ColorSpace::two_channels);
  EXPECT_EQ(deep_pixels(jpeg, PixelFormat::rgba16),
            (std::vector<std::uint16_t>{1, 16383, 0, 16383, 300, 4, 0, 16383}));
  Bytes memory(8);
  const std::array planes{MutableImageView{memory.data(), 2, 1, 0, PixelFormat::gray16},
                          MutableImageView{&memory[4], 2, 1, 0, PixelFormat::gray16}};
  Decoder decoder;
  ASSERT_TRUE(decoder.feed(jpeg));
  ASSERT_EQ(must(decoder.read_planes(planes)), Decoder::Status::done);
  EXPECT_EQ(words(memory), (std::vector<std::uint16_t>{1, 300, 16383, 4}));
}

TEST(Lossless, AScaledPictureIsMeansOfItsOwnSamples) {
  const Bytes jpeg = lossless_jpeg({3, 3, 1, 12, {0, 10, 4000, 20, 31, 4010, 7, 9, 4095}});
  const Decoded half = must(decode(jpeg, {.format = PixelFormat::gray16, .scale_denominator = 2}));
  EXPECT_EQ(words(half.image.pixels), (std::vector<std::uint16_t>{15, 4005, 8, 4095}));
}

TEST(Lossless, IsInspectedAndNotRewritten) {
  const Bytes jpeg = lossless_jpeg(deepened(picture(9, 5), 6), {.predictor = 4});
  const Structure structure = must(inspect(jpeg));
  EXPECT_EQ(structure.info.process, Process::lossless);
  EXPECT_TRUE(structure.info.quantization.empty());
  std::uint64_t symbols = 0;
  for (const std::uint64_t uses : structure.huffman_tables.at(0).uses) symbols += uses;
  EXPECT_EQ(symbols, 9U * 5 * 3);
  EXPECT_TRUE(fails(optimize(jpeg), ErrorCode::unsupported, "lossless"));
  EXPECT_TRUE(fails(transform(jpeg, {.rotate = 90}), ErrorCode::unsupported, "lossless"));
  EXPECT_TRUE(fails(decode(changed(jpeg, find_marker(jpeg, marker::kDri) + 5, {4})),
                    ErrorCode::corrupt, "whole number of rows"));
}

TEST(EveryKind, TakesThreadsRegionsOrientationsAndLimits) {
  for (const Bytes& plain : one_of_each(520, 510)) {
    const Bytes jpeg = with_exif_orientation(plain, 6);
    const PixelFormat format = PixelFormat::rgb16;
    const Image whole = must(decode(plain, {.format = format})).image;
    EXPECT_TRUE(same_pixels(must(decode(plain, {.threads = 3, .format = format})).image, whole));
    const Rect region{77, 130, 101, 203};
    EXPECT_TRUE(same_pixels(must(decode(plain, {.format = format, .region = region})).image,
                            crop(whole, region)));
    EXPECT_TRUE(same_pixels(must(decode(jpeg, {.format = format, .apply_orientation = true})).image,
                            upright(whole, 6)));
    EXPECT_TRUE(fails(decode(jpeg, {.limits = {.max_memory = 1'000'000}, .format = format}),
                      ErrorCode::over_limit, "memory"));
  }
}

TEST(EveryKind, ACutFileKeepsItsSoundRows) {
  for (const Bytes& jpeg : one_of_each(48, 100)) {
    const Image whole = must(decode(jpeg)).image;
    int most_rows = 0;
    for (std::size_t size = end_of_segment(jpeg, marker::kSos) + 1; size < jpeg.size() - 6;
         size += jpeg.size() / 97) {
      const Decoded cut = must(decode(erased(jpeg, size, jpeg.size())));
      ASSERT_TRUE(cut.damaged) << size;
      const Rect sound{0, 0, 48, cut.sound_rows};
      ASSERT_TRUE(same_pixels(crop(cut.image, sound), crop(whole, sound))) << size;
      most_rows = std::max(most_rows, cut.sound_rows);
    }
    EXPECT_GT(most_rows, 60);
  }
}

TEST(EveryKind, GivesTheSameInPiecesSoundOrNot) {
  std::mt19937 random(5);
  Decoder decoder;
  for (const Bytes& sound : one_of_each(50, 90)) {
    for (int trial = 0; trial < 16; ++trial) {
      const std::size_t at = random() % (sound.size() - 60);
      const Bytes jpeg =
          trial < 2 ? sound
          : trial % 2 == 0
              ? changed(sound, at, {0xFF, static_cast<std::uint8_t>(trial % 4 == 0 ? 0xD3 : 0)})
              : erased(sound, at, at + 50);
      const DecodeOptions options{.limits = {.max_pixels = 1 << 18}};
      const auto pieces =
          decode_in_pieces(decoder, jpeg, options, random_pieces(trial, 1 + trial % 10),
                           {.rows_at_once = trial % 3});
      ASSERT_STREQ(what_differs(pieces, decode(jpeg, options)), nullptr) << trial;
    }
  }
}

TEST(EveryKind, WithOneScanGivesRowsBeforeItsEnd) {
  const std::vector<Bytes> files = one_of_each(100, 400);
  for (const int kind : {0, 1, 3, 5, 6}) {
    Bytes pixels(100 * 400 * 3);
    Decoder decoder;
    ASSERT_TRUE(decoder.feed(ByteSpan(files[kind]).first(files[kind].size() / 2)));
    ASSERT_EQ(must(decoder.read({pixels.data(), 100, 400})), Decoder::Status::need_input);
    EXPECT_NEAR(decoder.rows_done(), 190, 35) << kind;
  }
}

}  // namespace
}  // namespace huffjpeg::test
