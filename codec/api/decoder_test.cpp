#include <random>

#include "codec/testing/pictures.h"
#include "codec/testing/pieces.h"

namespace huffjpeg::test {
namespace {

using Status = Decoder::Status;

MutableImageView writable(Image& image) {
  return {image.pixels.data(), image.width, image.height, 0, image.format};
}

std::vector<Bytes> kinds_of_file() {
  const Image image = picture(150, 110);
  return {turbo_jpeg(image),
          turbo_jpeg(image, {.sampling = {{1, 1}}, .restart_interval = 3}),
          turbo_jpeg(image, {.sampling = {{1, 2}}, .optimize = true}),
          turbo_jpeg(image, {.progressive = true}),
          turbo_jpeg(image, {.sampling = {{4, 1}}, .restart_interval = 2, .progressive = true}),
          turbo_jpeg(image, {.scans = {{{0}}, {{1}}, {{2}}}}),
          turbo_jpeg(picture(33, 70, Content::noise, PixelFormat::gray)),
          turbo_jpeg(picture(40, 41, Content::photo, PixelFormat::cmyk),
                     {.color_space = ColorSpace::ycck})};
}

TEST(Decoder, PiecesAndViewsOfAnySizeGiveTurbosPixels) {
  Decoder decoder;
  for (const Bytes& jpeg : kinds_of_file()) {
    const Result<Decoded> whole = decode(jpeg);
    EXPECT_TRUE(same_pixels(whole->image, turbo_pixels(jpeg)));
    for (const auto& [size, rows] : {std::pair(1, 0), {7, 1}, {4096, 5}, {1 << 20, 1}, {300, 33}}) {
      const auto pieces = decode_in_pieces(decoder, jpeg, {}, pieces_of(size), {rows, size == 7});
      EXPECT_STREQ(what_differs(pieces, whole), nullptr) << size << " " << rows;
    }
  }
}

TEST(Decoder, HonorsEveryOptionInPieces) {
  Metadata turned;
  turned.set_orientation(7);
  Decoder decoder;
  for (const bool progressive : {false, true}) {
    const Bytes jpeg =
        must(encode(picture(700, 500).view(), {.progressive = progressive, .metadata = turned}));
    for (const DecodeOptions& options : {DecodeOptions{.threads = 3},
                                         {.format = PixelFormat::bgra, .scale_denominator = 4},
                                         {.apply_orientation = true},
                                         {.threads = 2, .region = Rect{31, 207, 200, 100}},
                                         {.limits = {.max_pixels = 1000}}}) {
      const auto pieces =
          decode_in_pieces(decoder, jpeg, options, random_pieces(1), {.previews = true});
      // A Decoder turns a picture only when it is asked to.
      DecodeOptions whole = options;
      whole.apply_orientation = options.apply_orientation.value_or(false);
      EXPECT_STREQ(what_differs(pieces, decode(jpeg, whole)), nullptr);
    }
  }
}

TEST(Decoder, DamageIsJudgedAlikeInPiecesAndLeavesNoTrace) {
  std::mt19937 random(4);
  Decoder decoder;
  int damaged = 0;
  for (const Bytes& sound : kinds_of_file()) {
    for (int trial = 0; trial < 30; ++trial) {
      const std::size_t at = random() % (sound.size() - 8);
      const auto byte = static_cast<std::uint8_t>(random());
      const Bytes jpeg =
          trial % 4 == 0   ? changed(sound, at, {byte})
          : trial % 4 == 1 ? erased(sound, at, at + random() % (sound.size() - at + 1))
          : trial % 4 == 2 ? inserted(sound, at, {0xFF, static_cast<std::uint8_t>(byte | 0xC0)})
                           : erased(sound, at, sound.size());
      const DecodeOptions options{.limits = {.max_pixels = 1 << 20}, .strict = trial % 7 == 0};
      const Result<Decoded> whole = decode(jpeg, options);
      damaged += !whole || whole->damaged ? 1 : 0;
      const auto pieces =
          decode_in_pieces(decoder, jpeg, options, random_pieces(trial, 1 + trial % 9));
      ASSERT_STREQ(what_differs(pieces, whole), nullptr) << trial << " " << at;
    }
  }
  EXPECT_GT(damaged, 150);
}

TEST(Decoder, GivesRowsAsSoonAsTheirBytesAreThere) {
  const Bytes jpeg = turbo_jpeg(picture(320, 640, Content::noise));
  const Image expected = turbo_pixels(jpeg);
  Image image = picture(320, 640, Content::flat);
  Decoder decoder;
  for (int tenths = 1; tenths < 10; ++tenths) {
    ASSERT_TRUE(
        decoder.feed(ByteSpan(jpeg).subspan((tenths - 1) * (jpeg.size() / 10), jpeg.size() / 10)));
    ASSERT_EQ(must(decoder.read(writable(image))), Status::need_input);
    EXPECT_NEAR(decoder.rows_done(), 64 * tenths - 12, 12);
    const Rect known{0, 0, 320, decoder.rows_done()};
    EXPECT_TRUE(same_pixels(crop(image, known), crop(expected, known)));
  }
  decoder.end_input();
  ASSERT_EQ(must(decoder.read(writable(image))), Status::done);
  EXPECT_TRUE(decoder.damaged());
  EXPECT_EQ(decoder.warnings()[0].code, WarningCode::cut_off);
  EXPECT_NEAR(decoder.sound_rows(), 564, 12);
}

TEST(Decoder, EachPreviewIsTheFileAsFarAsThatScan) {
  const Bytes jpeg = turbo_jpeg(picture(90, 70), {.progressive = true});
  Image image = picture(90, 70, Content::flat);
  Decoder decoder;
  ASSERT_TRUE(decoder.feed(jpeg));
  for (int scans = 1; scans < 10; ++scans) {
    ASSERT_EQ(must(decoder.read(writable(image))), Status::scan);
    ASSERT_TRUE(decoder.preview(writable(image)));
    EXPECT_EQ(decoder.rows_done(), 0);
    const Bytes so_far = erased(jpeg, find_marker(jpeg, marker::kSos, scans), jpeg.size() - 2);
    EXPECT_TRUE(same_pixels(image, turbo_pixels(so_far, {.block_smoothing = false}))) << scans;
  }
}

TEST(Decoder, PlanesAreTurbosRawData) {
  Decoder decoder;
  for (const int threads : {1, 2}) {
    decoder.reset();
    ASSERT_TRUE(decoder.set_options({.threads = threads}));
    std::vector<Bytes> files = kinds_of_file();
    files.push_back(turbo_jpeg(picture(901, 707)));
    for (const Bytes& jpeg : files) {
      const Planes ours = must(decode_planes(decoder, jpeg, random_pieces(2)));
      const Planes theirs(decoder.header());
      ASSERT_TRUE(turbo::Decoder().read_planes(jpeg, theirs.writable));
      EXPECT_TRUE(ours.samples() == theirs.samples());
      for (const ImageView& plane : ours.views) {
        EXPECT_EQ(plane.row(0)[plane.width], 0);
        EXPECT_EQ(plane.row(plane.height)[0], 0);
      }
    }
  }
  EXPECT_EQ(decoder.header().planes[1].width, 451);
  EXPECT_EQ(decoder.header().planes[1].height, 354);
}

TEST(Decoder, FindsEachImageOfAStreamAlsoAfterABrokenOne) {
  const std::vector<Bytes> files = kinds_of_file();
  const Bytes between = bytes_of("\r\n--frame\r\nContent-Type: image/jpeg\r\n\r\n");
  const Bytes broken = changed(files[0], find_marker(files[0], marker::kSof0) + 1, {0xC5});
  Bytes stream;
  for (const Bytes& part : {files[0], files[3], between, broken, between, files[1]})
    stream.insert(stream.end(), part.begin(), part.end());

  Decoder decoder;
  Feeder feeder{decoder, stream, random_pieces(3, 9)};
  for (const Bytes* jpeg : {&files[0], &files[3], &broken, &files[1]}) {
    Image image = picture(150, 110, Content::flat);
    const Result<void> read = feeder.read_all([&] { return decoder.read(writable(image)); });
    if (jpeg == &broken) {
      EXPECT_TRUE(fails(read, ErrorCode::unsupported, "hierarchical"));
    } else {
      EXPECT_TRUE(read && decoder.warnings().empty());
      EXPECT_TRUE(same_pixels(image, turbo_pixels(*jpeg)));
    }
    decoder.next_image();
  }
}

TEST(Decoder, TheHeaderCanChooseTheOptions) {
  Metadata metadata{.comments = {"hello"}};
  const Bytes jpeg = must(encode(picture(200, 120).view(), {.metadata = metadata}));
  Decoder decoder;
  ASSERT_TRUE(decoder.feed(jpeg));
  ASSERT_TRUE(must(decoder.read_header()));
  EXPECT_EQ(decoder.header().width, 200);
  EXPECT_EQ(must(decoder.info()).metadata.comments, metadata.comments);
  ASSERT_TRUE(decoder.set_options({.scale_denominator = 4}));
  EXPECT_TRUE(fails(decoder.set_options({.region = Rect{0, 0, 201, 1}}), ErrorCode::bad_argument,
                    "region"));

  Image image = picture(50, 30, Content::flat);
  ASSERT_EQ(must(decoder.read(writable(image))), Status::done);
  EXPECT_TRUE(same_pixels(image, must(decode(jpeg, {.scale_denominator = 4})).image));
}

TEST(Decoder, ABadArgumentChangesNothingAndOtherErrorsStay) {
  const Bytes jpeg = turbo_jpeg(picture(40, 40));
  Image image = picture(40, 40, Content::flat);
  Image narrow = picture(39, 40);
  Decoder decoder;
  EXPECT_TRUE(fails(decoder.preview(writable(image)), ErrorCode::bad_argument, "header"));
  ASSERT_TRUE(decoder.feed(jpeg));
  EXPECT_TRUE(fails(decoder.read(writable(narrow)), ErrorCode::bad_argument, "39x40"));
  EXPECT_TRUE(fails(decoder.read(writable(image), 1), ErrorCode::bad_argument, "next row"));
  EXPECT_TRUE(fails(decoder.read_planes({}), ErrorCode::bad_argument, "one plane for each"));
  ASSERT_EQ(must(decoder.read({image.pixels.data(), 40, 3})), Status::rows);
  EXPECT_TRUE(fails(decoder.set_options({}), ErrorCode::bad_argument, "middle"));
  EXPECT_TRUE(fails(decoder.read({image.pixels.data(), 40, 40, 0, PixelFormat::gray}),
                    ErrorCode::bad_argument, "format"));
  ASSERT_EQ(must(decoder.read(writable(image))), Status::done);
  EXPECT_TRUE(same_pixels(image, turbo_pixels(jpeg)));

  decoder.reset();
  ASSERT_TRUE(decoder.feed(bytes_of("GIF89a and so on, and so forth")));
  decoder.end_input();
  EXPECT_TRUE(fails(decoder.read_header(), ErrorCode::not_jpeg, ""));
  EXPECT_TRUE(fails(decoder.feed(jpeg), ErrorCode::not_jpeg, ""));
}

}  // namespace
}  // namespace huffjpeg::test
