// The work and the memory that a file costs follow the data that it has, and the caller's limits
// hold for all that is in it.
#include "codec/decode/whole_file.h"
#include "codec/testing/mishaps.h"
#include "codec/testing/photos.h"
#include "codec/testing/pictures.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg::test {
namespace {

using namespace marker;

int scans_decoded(const Bytes& jpeg) {
  Diagnostics diagnostics;
  const Limits limits;
  WholeFile file(jpeg, diagnostics, limits);
  file.start(1, 0);
  int scans = 0;
  while (file.next_scan()) ++scans;
  return scans;
}

Bytes two_scans(int width, int height, bool arithmetic) {
  return turbo_jpeg(picture(width, height, Content::photo, PixelFormat::gray),
                    {.scans = {{{0}, 0, 0}, {{0}, 1, 63}}, .arithmetic = arithmetic});
}

TEST(Cost, AScanThatCanAddNoBitIsNotDecoded) {
  for (const bool arithmetic : {false, true}) {
    const Bytes sound = two_scans(264, 256, arithmetic);  // large enough for the relay
    const Bytes jpeg = with_stretch(sound, find_marker(sound, kSos, 1), sound.size() - 2, 20);
    EXPECT_EQ(scans_decoded(jpeg), 2);
    const Decoded decoded = must(decode(jpeg, {.strict = true}));
    EXPECT_TRUE(same_pixels(decoded.image, turbo_pixels(sound)));
    EXPECT_EQ(codes_of(decoded.warnings), std::vector{WarningCode::odd_progression});
    EXPECT_TRUE(fails(optimize(jpeg), ErrorCode::corrupt, "not used"));
  }
}

TEST(Cost, ScansThatEachAddALittleAndRepeatTheRestAreCutShort) {
  const Image gray = picture(32, 32, Content::photo, PixelFormat::gray);
  Bytes jpeg;
  for (int last = 1; last <= 20; ++last) {
    const Bytes own = turbo_jpeg(gray, {.scans = {{{0}, 0, 0}, {{0}, 1, last}}});
    append(jpeg, erased(erased(own, own.size() - 2, own.size()), 0,
                        last == 1 ? 0 : find_marker(own, kDht, 1)));
  }
  append(jpeg, Bytes{0xFF, kEoi});
  EXPECT_EQ(scans_decoded(jpeg), 2 + 4);
  EXPECT_TRUE(must(decode(jpeg)).damaged);
}

TEST(Cost, ACancelDoesNotWaitForTheEndOfAScan) {
  for (const bool arithmetic : {false, true}) {
    const Bytes jpeg = two_scans(2048, 1600, arithmetic);
    Decoder decoder({.progress = [](double done) { return done == 0; }});
    ASSERT_TRUE(decoder.feed(jpeg));
    std::vector<std::uint8_t> row(2048);
    // A scan that had ended would be told first.
    EXPECT_TRUE(fails(decoder.read({row.data(), 2048, 1, 0, PixelFormat::gray}),
                      ErrorCode::cancelled, "cancelled"));
  }
}

TEST(Cost, OnlyTheStripsThatDataReachesAreTouched) {
  const Image image = picture(64, 64);
  for (const turbo::EncodeSettings& settings : {turbo::EncodeSettings{},
                                                {.progressive = true},
                                                {.progressive = true, .arithmetic = true}}) {
    const Bytes sound = turbo_jpeg(image, settings);
    const std::size_t frame =
        find_marker(sound, kSof0 + 2 * settings.progressive + 8 * settings.arithmetic);
    const Bytes tall = changed(sound, frame + 5, {0xF0, 0});
    const Bytes jpeg = erased(tall, end_of_segment(tall, kSos) + 20, tall.size());
    Diagnostics diagnostics;
    const Limits limits;
    WholeFile file(jpeg, diagnostics, limits);
    file.start(1, 0);
    while (file.next_scan()) {
    }
    int touched = 0;
    for (int strip = 0; strip < file.reader().frame().strips; ++strip)
      touched += file.reader().blocks().store().find(strip) != nullptr ? 1 : 0;
    EXPECT_GE(touched, 1);
    EXPECT_LE(touched, 4);
  }
}

// If the search for a thumbnail's end began anew with each piece, it would find the SOI that this
// puts among the bytes that it has been through.
TEST(Cost, BytesThatHaveBeenSearchedAreNotSearchedAgain) {
  Input input;
  Diagnostics diagnostics;
  SegmentReader reader(input, diagnostics);
  const auto feed = [&](const Bytes& bytes) {
    const std::span<std::uint8_t> room = input.room(bytes.size());
    std::ranges::copy(bytes, room.begin());
    input.commit(bytes.size());
    SegmentView segment;
    return std::pair(room, reader.read(segment));
  };
  const auto [room, search] = feed({7, 0xFF, kSoi, 0xFF, kApp0, 0, 2, 0xFF, kApp0, 0, 2});
  ASSERT_EQ(search, Search::needs_input);
  room[4] = kSoi;
  EXPECT_EQ(feed({0xFF}).second, Search::needs_input);
}

Bytes with_thumbnail(const Bytes& thumbnail) {
  const TiffWriter tiff;
  const std::string data = text(thumbnail);
  return bytes_of(photo(
      16, 16,
      exif_segment(tiff.file({tiff.shorts(0x0112, {6})},
                             {TiffWriter::pointer_to(0x0201, data), tiff.size_of(0x0202, data)}))));
}

TEST(Limits, AnEmbeddedPictureThatIsPastThemIsDroppedWithAWarning) {
  const Image flat = picture(512, 512, Content::flat);
  const Bytes jpeg = with_thumbnail(turbo_jpeg(flat, {.progressive = true}));
  const auto drops = [&](const Bytes& file, const Limits& limits) {
    std::vector<Warning> warnings =
        must(carry_metadata(file, must(decode(file, {.apply_orientation = true})).edit,
                            {.pixels_untouched = true, .limits = limits}))
            .warnings;
    const auto hear = [&](const Warning& warning) { warnings.push_back(warning); };
    must(transform(file, {.auto_orient = true}, {.limits = limits, .on_warning = hear}));
    return std::ranges::count(warnings, WarningCode::dropped, &Warning::code);
  };
  EXPECT_EQ(drops(jpeg, {}), 0);
  EXPECT_EQ(drops(jpeg, {.max_pixels = 10'000}), 2);
  EXPECT_EQ(drops(jpeg, {.max_memory = 1 << 20}), 2);
  EXPECT_EQ(drops(jpeg, {.max_scans = 3}), 2);
  // With no limit given, a tiny picture still cannot bring in a huge one.
  EXPECT_EQ(
      drops(with_thumbnail(turbo_jpeg(picture(1024, 1024, Content::flat), {.optimize = true})), {}),
      2);
}

TEST(Limits, EmbeddedPicturesShareTheLimitOnPixels) {
  const std::string map = photo(64, 64);
  const Bytes jpeg = bytes_of(photo_with_pictures(64, 64, "", {{0, map}, {0, map}, {0, map}}));
  const Bytes turned = must(transform(jpeg, {.rotate = 90}, {.limits = {.max_pixels = 10'000}}));
  EXPECT_EQ(indexed_pictures_of(text(turned)).size(), 2U);
}

TEST(Limits, MemoryCountsMetadataAndWhatFollowsTheImage) {
  const Limits limits{.max_memory = 1 << 20};
  const Bytes jpeg = turbo_jpeg(picture(16, 16));
  const Bytes comment = segment(kCom, Bytes(60'000));
  const Bytes wordy = with_stretch(inserted(jpeg, 2, comment), 2, 2 + comment.size(), 10);
  for (const Bytes& file : {wordy, inserted(jpeg, jpeg.size(), Bytes(600'000, 1))}) {
    EXPECT_TRUE(decode(file, {.limits = limits}));
    EXPECT_TRUE(fails(optimize(file, {.limits = limits}), ErrorCode::over_limit, "memory"));
    EXPECT_TRUE(fails(carry_metadata(file, unchanged(16, 16), {.limits = limits}),
                      ErrorCode::over_limit, "memory"));
  }
  EXPECT_TRUE(fails(inspect(wordy, limits), ErrorCode::over_limit, "memory"));
}

TEST(Limits, MemoryCountsInputThatIsFedAndNotYetRead) {
  const Bytes jpeg = turbo_jpeg(picture(16, 16));
  const Bytes piece(100'000);
  Decoder decoder({.limits = {.max_memory = 1'000'000}});
  for (int i = 0; i < 10; ++i) ASSERT_TRUE(decoder.feed(piece));
  EXPECT_TRUE(fails(decoder.feed(piece), ErrorCode::over_limit, "not yet read"));

  decoder.reset();
  ASSERT_TRUE(decoder.feed(erased(jpeg, 20, jpeg.size())));
  for (int i = 0; i < 50; ++i) ASSERT_TRUE(decoder.feed(piece) && decoder.read_header());
}

}  // namespace
}  // namespace huffjpeg::test
