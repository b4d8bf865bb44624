// What a copy must not give away, and the user's choices about that.
#include <gmock/gmock.h>

#include "codec/testing/photos.h"
#include "codec/testing/pictures.h"

namespace huffjpeg::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

int occurrences(ByteSpan file, std::string_view word) {
  int count = 0;
  for (std::size_t at = 0; (at = as_text(file).find(word, at)) != std::string::npos; ++at) ++count;
  return count;
}

// How often the file has the place, the video's position, the copyright, the caption and the video.
std::array<int, 5> contents(ByteSpan file) {
  return {occurrences(file, kPlace), occurrences(file, kPosition), occurrences(file, kRights),
          occurrences(file, "Caption"), occurrences(file, motion_video())};
}

bool shows_a_secret(ByteSpan file) {
  return occurrences(file, kSecret) + occurrences(file, "/9j/") != 0;
}

TEST(Privacy, EveryCallMakesTheSameChoice) {
  struct Choice {
    bool strip, strip_location;
    Keep keep;
    std::array<int, 5> left;
  };
  const Bytes jpeg = bytes_of(camera_photo());
  const Decoded decoded = must(decode(jpeg));
  for (const auto& [strip, strip_location, keep, left] :
       {Choice{false, false, {}, {6, 1, 3, 2, 1}},
        {false, true, {}, {0, 0, 3, 2, 1}},
        {true, false, {}, {0, 0, 0, 0, 0}},
        {true, false, {.copyright = true}, {0, 0, 3, 0, 0}},
        {true, false, {.location = true}, {4, 0, 0, 0, 0}},
        {true, false, {.video = true}, {0, 0, 0, 0, 1}}}) {
    SCOPED_TRACE(testing::PrintToString(left));
    const RewriteOptions rewriting{.strip = strip, .strip_location = strip_location, .keep = keep};
    const Carried carried =
        must(carry_metadata(jpeg, decoded.edit, {strip, strip_location, keep, true}));
    for (const Bytes& file : std::vector<Bytes>{
             must(optimize(jpeg, rewriting)), must(transform(jpeg, {.rotate = 90}, rewriting)),
             must(transform(jpeg, {}, rewriting)),
             must(
                 recompress(jpeg, {.strip = strip, .strip_location = strip_location, .keep = keep}))
                 .jpeg,
             must(encode(decoded.image.view(), {.metadata = carried.metadata}))}) {
      EXPECT_EQ(contents(file), left);
      EXPECT_EQ(occurrences(file, "\xFF\xD8\xFF"),
                strip ? 1 : 3);  // with the thumbnail and the map
      EXPECT_EQ(indexed_pictures_of(text(file)).size(), strip ? 0U : 1U);
      EXPECT_EQ(occurrences(file, "MotionPhoto"), 2 * left[4]);
    }
  }
  EXPECT_TRUE(fails(optimize(jpeg, {.strip_location = true, .keep = {.location = true}}),
                    ErrorCode::bad_argument, "both"));
}

TEST(Privacy, ACopyWithASizeOrACropLosesItsLocationAndVideoUnlessTheyAreKept) {
  const Bytes jpeg = bytes_of(camera_photo());
  for (RecompressOptions options : {RecompressOptions{.fit = {64, 64}},
                                    {.fit = {999, 999}},
                                    {.fit = {999, 999}, .target_size = 99'999},
                                    {.fill = {20, 20}},
                                    {.size = {200, 0}},
                                    {.crop = Rect{0, 0, 50, 50}}}) {
    const Recompressed shared = must(recompress(jpeg, options));
    EXPECT_EQ(contents(shared.jpeg), (std::array{0, 0, 3, 2, 0}));
    for (const Remedy remedy : {Remedy::keep_location, Remedy::keep_video})
      EXPECT_THAT(shared.warnings, Contains(testing::Field(&Warning::remedy, remedy)));
    options.keep = {.video = true};
    EXPECT_EQ(contents(must(recompress(jpeg, options)).jpeg), (std::array{0, 0, 3, 2, 1}));
    options.keep = {.location = true};
    EXPECT_GE(occurrences(must(recompress(jpeg, options)).jpeg, kPlace), 4);
  }
}

TEST(Privacy, OnlyThePicturesThatShrinkWithItOutliveAFit) {
  for (const auto& [name, jpeg] : photos_with_secrets()) {
    const Recompressed small = must(recompress(as_bytes(jpeg), {.fit = {24, 24}}));
    const std::vector<std::string> pictures = indexed_pictures_of(text(small.jpeg));
    EXPECT_EQ(pictures.size(), name.starts_with("mpf") || name == "gain map" ? 1U : 0U) << name;
    EXPECT_EQ(occurrences(small.jpeg, kSecret) + occurrences(small.jpeg, "/9j/"),
              std::ssize(pictures))
        << name;
    for (const std::string& kept : pictures)
      EXPECT_EQ(turbo_pixels(as_bytes(kept)).height, 12) << name;
    EXPECT_EQ(small.warnings.empty(), name.starts_with("mpf")) << name;
  }
}

TEST(Privacy, NoHiddenCopyOutlivesPixelsThatTheCallerHasHeld) {
  for (const auto& [name, file] : photos_with_secrets()) {
    SCOPED_TRACE(name);
    const Bytes jpeg = bytes_of(file);
    for (const DecodeOptions& options : {DecodeOptions{}, kAsStored}) {
      const Decoded decoded = must(decode(jpeg, options));
      const Carried carried = must(carry_metadata(jpeg, decoded.edit));
      EXPECT_THAT(messages_of(carried.warnings), Contains(HasSubstr("dropped")));
      for (const Metadata& metadata : {carried.metadata, must(probe(jpeg, options)).metadata}) {
        const Bytes copy = must(encode(decoded.image.view(), {.metadata = metadata}));
        EXPECT_FALSE(shows_a_secret(copy));
        EXPECT_THAT(text(copy), HasSubstr("Maker"));
      }
    }
  }
  const Metadata own =
      must(probe(bytes_of(photos_with_secrets().at("exif thumbnail")), kAsStored)).metadata;
  EXPECT_TRUE(shows_a_secret(
      must(encode(picture(96, 64).view(), {.metadata = own, .pixels_untouched = true}))));
}

TEST(Privacy, StrippingTheLocationOutranksContentCredentials) {
  const Bytes jpeg = bytes_of(photos_with_words().at("credentials"));
  EXPECT_THAT(text(must(optimize(jpeg, {.strip_location = true}))), Not(HasSubstr("c2pa")));
}

TEST(Privacy, ALocationInACommentFromAnotherFormatGoesToo) {
  const Metadata metadata{
      .comments = {"exif:GPSLatitude: 48/1", "Copyright: me", "A location: none"}};
  EXPECT_THAT(
      must(carry_metadata(metadata, unchanged(8, 8), {.strip_location = true})).metadata.comments,
      testing::ElementsAre("Copyright: me", "A location: none"));
  EXPECT_THAT(
      must(carry_metadata(metadata, unchanged(8, 8), {.strip = true, .keep = {.copyright = true}}))
          .metadata.comments,
      testing::ElementsAre("Copyright: me"));
}

TEST(Privacy, AVideoThatStaysHasNoPlaceInAnyOfItsBoxes) {
  const auto box = [](const std::string& type, const std::string& body) {
    return TiffWriter().number(8 + body.size(), 4) + type + body;
  };
  const std::string keys = box("meta", box("ilst", kPlace));
  const std::string video =
      motion_video() +
      box("moov", box("trak", box("udta", kPlace) + box("mdia", "frames")) + keys) +
      box("uuid", "\xBE\x7A\xCF\xCB" + xmp_packet(" City='" + kPlace + "'>"));
  const Bytes jpeg = bytes_of(photo(96, 64) + video);
  for (const Bytes& copy :
       {must(optimize(jpeg, {.strip_location = true})),
        must(recompress(jpeg, {.fit = {32, 32}, .keep = {.video = true}})).jpeg}) {
    EXPECT_EQ(occurrences(copy, kPlace), 0);
    EXPECT_EQ(occurrences(copy, box("mdia", "frames")), 1);
    EXPECT_EQ(copy.size() - as_text(copy).find(motion_video()), video.size());
  }
}

TEST(Privacy, AMakersFieldsAroundAVideoAreBlankedButThoseThatFindItStay) {
  const std::string header = std::string("\0\0\x30\x0A\x10\0\0\0", 8) + "MotionPhoto_Data";
  const std::string directory = "SEFH offsets and sizes SEFT";
  const std::string boxes =
      motion_video() + TiffWriter().number(8 + kPlace.size(), 4) + "udta" + kPlace;
  const std::string trailer = kPlace + header + boxes + kPlace + directory;
  const Bytes jpeg = bytes_of(photo(96, 64) + trailer);
  EXPECT_THAT(text(must(optimize(jpeg))), testing::EndsWith(trailer));
  for (const Bytes& copy :
       {must(optimize(jpeg, {.strip_location = true})),
        must(recompress(jpeg, {.fit = {32, 32}, .keep = {.video = true}})).jpeg}) {
    EXPECT_EQ(occurrences(copy, kPlace), 0);
    EXPECT_EQ(copy.size() - as_text(copy).find(header + motion_video()),
              trailer.size() - kPlace.size());
    EXPECT_THAT(text(copy), testing::EndsWith(directory));
  }
}

TEST(Privacy, UnknownDataOfAnySizeGoesWithTheLocation) {
  const std::string large = kPlace + std::string(2000, 'x');
  for (const std::string& file : {photo(96, 64) + kPlace, photo(96, 64) + large,
                                  photo(96, 64, app(9, kPlace)), photo(96, 64, app(9, large))}) {
    const Bytes jpeg = bytes_of(file);
    std::vector<Warning> warnings;
    RewriteOptions options{.strip_location = true};
    options.on_warning = [&](const Warning& warning) { warnings.push_back(warning); };
    EXPECT_EQ(occurrences(must(transform(jpeg, {.flip_horizontal = true})), kPlace), 1);
    EXPECT_EQ(occurrences(must(transform(jpeg, {.flip_horizontal = true}, options)), kPlace), 0);
    EXPECT_EQ(occurrences(must(optimize(jpeg, options)), kPlace), 0);
    EXPECT_EQ(occurrences(must(recompress(jpeg, {.strip_location = true})).jpeg, kPlace), 0);
    const auto names_the_cause = testing::EndsWith("dropped: it could hold the location");
    EXPECT_THAT(messages_of(warnings), testing::ElementsAre(names_the_cause, names_the_cause));
  }
}

TEST(Privacy, APictureInBase64AndTheCreatorsAddressGoToo) {
  const std::string picture = base64(secret_photo(16, 16));
  const Bytes jpeg =
      bytes_of(photo(96, 64,
                     app(0xFE - 0xE0, picture) +
                         xmp_segment(" xmlns:a='http://example.com/' a:CiAdrCity='" + kPlace +
                                     "' a:Url='data:image/jpeg;base64," + picture + "'>")));
  ASSERT_EQ(must(probe(jpeg)).metadata.comments.size(), 1U);
  for (const Bytes& copy : {must(optimize(jpeg, {.strip_location = true})),
                            must(recompress(jpeg, {.fit = {32, 32}})).jpeg}) {
    EXPECT_FALSE(shows_a_secret(copy));
    EXPECT_EQ(occurrences(copy, kPlace), 0);
  }
}

TEST(Privacy, MetadataForPixelsThatWereResizedApartComesFromProbe) {
  const Bytes jpeg = bytes_of(camera_photo());
  const Resized small = must(resize(must(decode(jpeg)).image.view(), {.fit = {32, 32}}));
  EXPECT_TRUE(fails(carry_metadata(jpeg, small.edit), ErrorCode::bad_argument, "probe()"));
  for (const Metadata& metadata :
       {must(carry_metadata(must(probe(jpeg)).metadata, small.edit)).metadata,
        must(probe(jpeg, {.fit = {32, 32}})).metadata}) {
    const Bytes copy = must(encode(small.image.view(), {.metadata = metadata}));
    EXPECT_EQ(occurrences(copy, kPlace), 0);
    EXPECT_GT(occurrences(copy, kRights), 0);
  }
}

TEST(Privacy, RebuildingTheExifBringsNoIgnoredOrientationToLight) {
  const TiffWriter tiff;
  const Bytes jpeg = bytes_of(
      photo(96, 64, exif_segment(tiff.file({{0x0112, 0, "?"}, tiff.shorts(0x0112, {6})}))));
  ASSERT_EQ(must(probe(jpeg)).width, 96);
  EXPECT_EQ(must(probe(must(recompress(jpeg, {.fit = {48, 48}})).jpeg)).width, 48);
}

std::string with_extended_xmp(int nodes) {
  const std::string digest(32, '0');
  std::string body = " xmlns:G='http://ns.google.com/photos/1.0/image/' G:Data='" +
                     base64(secret_photo(16, 16)) + "'>";
  for (int i = 0; i < nodes; ++i) body += "<a/>";
  return photo(
      96, 64,
      xmp_segment(" xmlns:n='http://ns.adobe.com/xmp/note/' n:HasExtendedXMP='" + digest + "'>") +
          extended_xmp_segments(digest, xmp_packet(body)));
}

TEST(Privacy, XmpThatIsTooLargeToParseIsDroppedWithAWarning) {
  const Bytes jpeg = bytes_of(with_extended_xmp(500'001));
  const Recompressed small = must(recompress(jpeg, {.fit = {64, 64}}));
  EXPECT_FALSE(shows_a_secret(small.jpeg));
  EXPECT_THAT(messages_of(small.warnings), Contains(HasSubstr("XMP was dropped")));
  EXPECT_FALSE(shows_a_secret(must(transform(jpeg, {.flip_horizontal = true}))));
}

TEST(Limits, MemoryCountsTheNodesOfXmp) {
  const Bytes jpeg = bytes_of(with_extended_xmp(200'000));
  EXPECT_TRUE(fails(recompress(jpeg, {.limits = {.max_memory = 10'000'000}}), ErrorCode::over_limit,
                    "memory"));
  EXPECT_TRUE(recompress(jpeg, {.limits = {.max_memory = 100'000'000}}));
}

}  // namespace
}  // namespace huffjpeg::test
