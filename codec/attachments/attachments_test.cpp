#include <gmock/gmock.h>

#include <set>

#include "codec/attachments/md5.h"
#include "codec/testing/photos.h"
#include "codec/testing/pictures.h"

namespace huffjpeg::test {
namespace {

using namespace std::string_literals;
using testing::AllOf;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

struct Output {
  std::string jpeg;
  std::string warnings;

  Metadata metadata() const { return must(probe(as_bytes(jpeg), kAsStored)).metadata; }
};

// optimize(), or with steps transform().
Output rewritten(const std::string& jpeg, const std::optional<Transform>& steps = {},
                 RewriteOptions options = {}) {
  Output out;
  options.on_warning = [&](const Warning& warning) { out.warnings += warning.message + "\n"; };
  out.jpeg = text(
      must(steps ? transform(as_bytes(jpeg), *steps, options) : optimize(as_bytes(jpeg), options)));
  return out;
}

// A new file of the decode's pixels, with the metadata of `jpeg`.
Output encoded(const std::string& jpeg, const DecodeOptions& decoding = kAsStored,
               const CarryOptions& carrying = {.pixels_untouched = true}) {
  const Decoded decoded = must(decode(as_bytes(jpeg), decoding));
  const Carried carried = must(carry_metadata(as_bytes(jpeg), decoded.edit, carrying));
  Output out{text(must(encode(decoded.image.view(), {.metadata = carried.metadata}))), ""};
  for (const Warning& warning : carried.warnings) out.warnings += warning.message + "\n";
  return out;
}

Image pixels(const std::string& jpeg) { return turbo_pixels(as_bytes(jpeg)); }

// The first embedded picture that starts with JFIF, as ours all do.
std::string embedded(const std::string& jpeg) {
  const std::size_t at = jpeg.find("\xFF\xD8\xFF\xE0", 2);
  return at == jpeg.npos ? "" : jpeg.substr(at);
}

const auto kSecrets = photos_with_secrets();
const auto kWords = photos_with_words();
const Transform kCrop{.crop = Rect{16, 16, 32, 32}};
const Transform kUpright{.auto_orient = true};
const auto kPointsAtNothing =
    AllOf(Not(HasSubstr("MPF")), Not(HasSubstr("hdrgm")), Not(HasSubstr("Container")),
          Not(HasSubstr("GCamera")), Not(HasSubstr("GDepth")), Not(HasSubstr("21496")),
          Not(HasSubstr("GImage")), Not(HasSubstr("Device")), Not(HasSubstr("Thumbnails")),
          Not(HasSubstr("HasExtended")));

TEST(Attachments, ACropLeavesNoByteOfAnyOtherPictureAndSaysSo) {
  for (const auto& [name, jpeg] : kSecrets) {
    SCOPED_TRACE(name);
    ASSERT_THAT(jpeg, testing::AnyOf(HasSubstr(kSecret), HasSubstr("/9j/")));
    for (const Output& out : {rewritten(jpeg, kCrop), encoded(jpeg, {.region = kCrop.crop})}) {
      EXPECT_THAT(out.jpeg,
                  AllOf(Not(HasSubstr(kSecret)), Not(HasSubstr("/9j/")), kPointsAtNothing));
      EXPECT_THAT(embedded(out.jpeg), IsEmpty());
      EXPECT_THAT(out.warnings, HasSubstr("dropped"));
      EXPECT_THAT(out.jpeg, HasSubstr("Maker"));
      EXPECT_EQ(out.jpeg.find("(c) Agency") != jpeg.npos, jpeg.find("(c) Agency") != jpeg.npos);
      EXPECT_EQ(out.metadata().orientation(), 1);
      EXPECT_EQ(pixels(out.jpeg).width, 32);
    }
  }
}

TEST(Attachments, ACropKeepsLongTextInUtf8) {
  const Output out = rewritten(kWords.at("utf8 caption"), kCrop);
  EXPECT_THAT(out.jpeg, HasSubstr("aaStra\xC3\x9F"));
  EXPECT_THAT(out.warnings, IsEmpty());
}

TEST(Attachments, ACropTakesAMakerNoteWhateverItHolds) {
  const Output out = rewritten(kWords.at("geometry"), kCrop);
  EXPECT_THAT(out.jpeg, AllOf(Not(HasSubstr("no picture here")), Not(HasSubstr("Left"))));
  EXPECT_THAT(out.warnings, AllOf(HasSubstr("maker note"), HasSubstr("faces"), HasSubstr("path")));
  EXPECT_THAT(out.metadata().xmp,
              AllOf(HasSubstr("ImageWidth = \"32\""), HasSubstr("Dimension>32<")));
}

TEST(Attachments, ATurnTurnsEveryOtherPictureOrDropsItWithAWarning) {
  const Image turned = upright(pixels(secret_photo(48, 32)), 6);
  const std::set<std::string> kept = {"exif thumbnail", "mpf preview", "mpf depth map", "gain map"};
  for (const auto& [name, jpeg] : kSecrets) {
    SCOPED_TRACE(name);
    for (const Output& out :
         {rewritten(jpeg, kUpright), encoded(jpeg, {.apply_orientation = true})}) {
      EXPECT_EQ(out.metadata().orientation(), 1);
      if (kept.contains(name)) {
        EXPECT_GT(psnr(pixels(embedded(out.jpeg)), turned), 45);
        EXPECT_THAT(out.warnings, IsEmpty());
      } else if (name == "motion video") {
        EXPECT_THAT(out.jpeg,
                    AllOf(testing::EndsWith(motion_video()), HasSubstr("MicroVideoOffset='30'")));
      } else if (name == "picture and video") {
        EXPECT_THAT(embedded(out.jpeg), IsEmpty());
        EXPECT_THAT(out.jpeg, testing::EndsWith(motion_video()));
        EXPECT_THAT(out.warnings, HasSubstr("a picture after the image was dropped"));
      } else {
        EXPECT_THAT(out.jpeg,
                    AllOf(Not(HasSubstr(kSecret)), Not(HasSubstr("/9j/")), kPointsAtNothing));
        EXPECT_THAT(out.warnings, HasSubstr("dropped"));
      }
    }
  }
}

TEST(Attachments, ATurnedGainMapIsStillFoundByTheIndexAndByTheXmp) {
  const Output out = rewritten(kSecrets.at("gain map"), kUpright);
  const std::string map = indexed_pictures_of(out.jpeg).at(0);
  EXPECT_THAT(map, HasSubstr("hdrgm:GainMapMax='2'"));
  EXPECT_THAT(out.jpeg, AllOf(testing::EndsWith(map + motion_video()), HasSubstr("21496")));
  EXPECT_THAT(out.metadata().xmp,
              AllOf(HasSubstr("'GainMap' Item:Length='" + std::to_string(map.size()) + "'"),
                    HasSubstr("'MotionPhoto' Item:Length='30'"), HasSubstr("hdrgm:Version")));
}

TEST(Attachments, APictureThatCannotBeTurnedGoesAloneFromTheIndex) {
  const std::string jpeg = photo_with_pictures(
      96, 64, "", {{0x010001, secret_photo(40, 30).substr(0, 680)}, {0, photo(32, 16)}});
  const Output out = rewritten(jpeg, Transform{.rotate = 180});
  EXPECT_THAT(out.jpeg, Not(HasSubstr(kSecret)));
  EXPECT_THAT(out.warnings, HasSubstr("preview"));
  EXPECT_THAT(indexed_pictures_of(out.jpeg), testing::SizeIs(1));
}

TEST(Attachments, ATrimDropsTheGainMapButNotTheVideo) {
  std::string jpeg = kSecrets.at("gain map");
  jpeg[jpeg.find("\xFF\xC0\0\x11"s) + 6] = 60;  // the height
  const Output out = rewritten(jpeg, Transform{.auto_orient = true, .trim = true});
  EXPECT_THAT(out.warnings, HasSubstr("gain map"));
  EXPECT_THAT(out.jpeg,
              AllOf(Not(HasSubstr("hdrgm")), Not(HasSubstr("GainMap")), Not(HasSubstr("MPF")),
                    HasSubstr("MotionPhoto"), testing::EndsWith("\xFF\xD9" + motion_video())));
}

TEST(Attachments, ATurnKeepsTheMakerNoteAndForgetsOnlyItsPreview) {
  for (const char* name : {"maker note preview", "maker note trailer"}) {
    EXPECT_THAT(rewritten(kSecrets.at(name), kUpright).jpeg,
                HasSubstr("OLYMP\0\1\0\2\0\x88\0\4\0\1\0\0\0\0\0\0\0\x89\0\4\0\1\0\0\0\0\0\0\0"s))
        << name;
  }
}

TEST(Attachments, ForgettingAPreviewInTheTrailerWipesNothingOfAnotherFilesExif) {
  const TiffWriter big;
  const std::string preview = secret_photo(16, 16);
  const std::string jpeg = photo(96, 64) + std::string(100, 'x') + preview;
  Metadata metadata =
      must(carry_metadata(as_bytes(jpeg), unchanged(96, 64), {.pixels_untouched = true})).metadata;
  const std::string words(preview.size() + 200, 'w');
  const std::string note = big.number(100, 4) + big.number(preview.size(), 4);
  metadata.exif = bytes_of(big.file({{0x010E, 2, words}, {0x8769, 4, "", {{0x927C, 7, note}}}}));
  const Carried carried =
      must(carry_metadata(metadata, unchanged(96, 64), {.pixels_untouched = true, .room = 0}));
  EXPECT_THAT(text(carried.metadata.exif), AllOf(HasSubstr(words), Not(HasSubstr(note))));
}

TEST(Attachments, SizesResolutionsAndPositionsFollowATurn) {
  const TiffWriter big;
  const auto entry = [&](int tag, int value) {
    return big.number(tag, 2) + "\0\3\0\0\0\1"s + big.number(value, 2);
  };
  const Output out = rewritten(kWords.at("geometry"), kUpright);
  EXPECT_THAT(out.warnings, IsEmpty());
  EXPECT_THAT(out.jpeg, AllOf(HasSubstr(entry(0x0100, 64)), HasSubstr(entry(0x0101, 96)),
                              HasSubstr(entry(0xA002, 64)), HasSubstr(entry(0xA003, 96)),
                              HasSubstr("no picture here")));
  EXPECT_THAT(out.metadata().density,
              testing::Optional(testing::FieldsAre(150, 300, Density::Unit::inch)));
  // A quarter turn clockwise takes (x, y) to (height - y, x).
  EXPECT_THAT(out.jpeg, HasSubstr(big.shorts(0, {43, 10, 4, 6}).data));
  EXPECT_THAT(out.jpeg, HasSubstr("\0\1"s + big.number(1 << 23, 4) + big.number(3 << 22, 4)));
  EXPECT_THAT(out.metadata().xmp,
              AllOf(HasSubstr("t:ImageWidth = \"64\" t:XResolution='150/1' t:YResolution='300/1'"),
                    HasSubstr("> 1 </t:Orientation><exif:PixelYDimension>96<"),
                    HasSubstr("x='0.750000' stArea:y='0.100000' stArea:w='0.3' stArea:h='0.2'")));
}

TEST(Attachments, TheFocalPlanesResolutionFollowsAShrinking) {
  const TiffWriter big;
  const std::string tiff = big.file({{0x8769, 4, "", {big.rational(0xA20E, 3000)}}});
  const Output out = encoded(photo(96, 64, exif_segment(tiff)), {.size = {72, 48}});
  EXPECT_THAT(out.jpeg, HasSubstr(big.rational(0, 2250).data));
}

TEST(Attachments, StrippingKeepsAShapeOfPixelsThatOnlyExifGives) {
  const TiffWriter big;
  std::string jpeg =
      photo(96, 64,
            exif_segment(big.file(
                {big.rational(0x011A, 300), big.rational(0x011B, 150), big.shorts(0x0128, {2})})));
  jpeg.erase(2, 18);  // its JFIF segment
  EXPECT_THAT(rewritten(jpeg, {}, {.strip = true}).metadata().density,
              testing::Optional(testing::FieldsAre(300, 150, Density::Unit::inch)));
}

TEST(Attachments, AnOrientationInXmpAloneIsNotResetWithoutATurn) {
  const std::string jpeg = photo(
      32, 16, xmp_segment(" xmlns:tiff='http://ns.adobe.com/tiff/1.0/' tiff:Orientation='6'>"));
  EXPECT_EQ(rewritten(jpeg, kUpright).jpeg, jpeg);
}

TEST(Attachments, NewCodingOrNewPixelsKeepWhatStillFitsAndItIsStillFound) {
  const std::string small = secret_photo(48, 32);
  for (const auto& make : std::vector<std::function<Output(const std::string&)>>{
           [](const std::string& jpeg) { return rewritten(jpeg); },
           [](const std::string& jpeg) { return encoded(jpeg); }}) {
    EXPECT_THAT(make(kWords.at("iptc")).jpeg, HasSubstr("(c) Agency"));
    EXPECT_THAT(make(kWords.at("extended xmp")).jpeg,
                AllOf(HasSubstr("retouched"), HasSubstr("HasExtendedXMP='0123")));
    EXPECT_THAT(make(kSecrets.at("motion video")).jpeg,
                AllOf(testing::EndsWith(motion_video()), HasSubstr("Offset='30'")));

    const Output hdr = make(kSecrets.at("gain map"));
    EXPECT_EQ(indexed_pictures_of(hdr.jpeg), indexed_pictures_of(kSecrets.at("gain map")));
    EXPECT_EQ(hdr.metadata().xmp,
              must(probe(as_bytes(kSecrets.at("gain map")), kAsStored)).metadata.xmp);
    EXPECT_THAT(hdr.warnings, IsEmpty());

    const std::string camera = make(kSecrets.at("maker note trailer")).jpeg;
    EXPECT_NE(camera.size(), kSecrets.at("maker note trailer").size());
    EXPECT_THAT(camera,
                HasSubstr("\x88\0\4\0\1\0\0\0"s +
                          TiffWriter(false).number(camera.find(small) - camera.find("II*"), 4)));
  }
}

TEST(Attachments, WhatAnOutputHasNoRoomForGoesWithItsClaimsAndAWarning) {
  for (const auto& [jpeg, what] : {std::pair(kSecrets.at("gain map"), "gain map"),
                                   {kSecrets.at("motion video"), "video"},
                                   {kWords.at("iptc"), "IPTC"},
                                   {kWords.at("extended xmp"), "extended XMP"}}) {
    const Output out = encoded(jpeg, kAsStored, {.pixels_untouched = true, .room = 0});
    EXPECT_THAT(out.jpeg,
                AllOf(kPointsAtNothing, Not(HasSubstr(kSecret)), Not(HasSubstr("Agency"))));
    EXPECT_THAT(out.warnings, HasSubstr(what));
  }
}

TEST(Attachments, EditedExtendedXmpIsNamedByItsNewDigest) {
  EXPECT_EQ(md5(as_bytes("abc")), "900150983CD24FB0D6963F7D28E17F72");  // RFC 1321, A.5
  std::string digits;
  for (int i = 0; i < 8; ++i) digits += "1234567890";
  EXPECT_EQ(md5(as_bytes(digits)), "57EDF4A22BE3C955AC49DA2E2107B67A");

  const std::string old_digest(32, '0');
  const std::string words = " xmlns:dc='http://purl.org/dc/elements/1.1/' dc:source='kept'>";
  const std::string jpeg = photo(
      96, 64,
      xmp_segment(" xmlns:n='http://ns.adobe.com/xmp/note/' n:HasExtendedXMP='" + old_digest +
                  "'>") +
          extended_xmp_segments(
              old_digest, xmp_packet(" xmlns:G='http://ns.google.com/photos/1.0/image/' G:Data='" +
                                     base64(photo(96, 64)) + "'" + words)));
  const std::string digest = md5(as_bytes(xmp_packet(words)));
  EXPECT_THAT(rewritten(jpeg, kCrop).jpeg,
              AllOf(HasSubstr("HasExtendedXMP='" + digest),
                    HasSubstr(extended_xmp_segments(digest, xmp_packet(words)))));
}

TEST(Attachments, ContentCredentialsAreNeverVoidedInSilence) {
  const std::string& jpeg = kWords.at("credentials");
  EXPECT_EQ(rewritten(jpeg).jpeg, jpeg);
  EXPECT_THAT(rewritten(jpeg).warnings, HasSubstr("left as it is"));
  for (const Output& out :
       {rewritten(jpeg, {}, {.strip = true}), rewritten(jpeg, {}, {.drop_credentials = true}),
        rewritten(jpeg, Transform{.rotate = 90}), encoded(jpeg)}) {
    EXPECT_THAT(out.jpeg, Not(HasSubstr("c2pa")));
    EXPECT_THAT(out.warnings, HasSubstr("(C2PA) were dropped"));
  }
}

TEST(Attachments, StrippingKeepsAColorSpaceThatOnlyExifGivesAndAsksNoWarning) {
  const std::string& jpeg = kWords.at("adobe rgb");
  for (const Output& out :
       {rewritten(jpeg, {}, {.strip = true}), encoded(jpeg, kAsStored, {.strip = true})}) {
    EXPECT_THAT(out.jpeg, AllOf(HasSubstr("R03"), HasSubstr("\x01\xA0\3\0\1\0\0\0\xFF\xFF"s),
                                Not(HasSubstr("Maker"))));
  }
  for (const auto& [name, secret] : kSecrets) {
    const Output out = rewritten(secret, kCrop, {.strip = true});
    EXPECT_THAT(out.jpeg, AllOf(Not(HasSubstr(kSecret)), Not(HasSubstr("Maker")))) << name;
    EXPECT_THAT(out.warnings, IsEmpty()) << name;
  }
}

TEST(Attachments, ContentsThatReachIntoTheNextSegmentStayReadable) {
  const std::string profile = TiffWriter().number(300, 4) + std::string(296, 'p');
  const std::string tiff = TiffWriter().file({{0x010F, 2, "A maker's name\0\0"s}});
  const auto two_short = [](const std::string& segment) {
    return segment.substr(0, segment.size() - 2);
  };
  const Output out =
      rewritten(photo(96, 64,
                      two_short(app(2, "ICC_PROFILE\0\1\1"s + profile)) + app(5, "next") +
                          two_short(exif_segment(tiff)) + app(5, "next")));
  EXPECT_EQ(out.metadata().icc.size(), profile.size());
  EXPECT_EQ(out.metadata().exif.size(), tiff.size());
  EXPECT_THAT(must(probe(as_bytes(out.jpeg), kAsStored)).warnings, IsEmpty());
}

TEST(Attachments, MetadataThatCannotBeRightIsMended) {
  const auto written = [](const Metadata& metadata, PixelFormat format = PixelFormat::rgb) {
    return must(probe(must(encode(picture(8, 8, Content::flat, format).view(),
                                  {.metadata = metadata})),
                      kAsStored))
        .metadata;
  };
  const auto profile = [](const char* space) {
    return bytes_of(std::string(16, '\1') + space + std::string(200, '\2'));
  };
  EXPECT_THAT(written({.icc = profile("CMYK")}).icc, IsEmpty());
  EXPECT_THAT(written({.icc = profile("GRAY")}).icc, IsEmpty());
  EXPECT_EQ(written({.icc = profile("GRAY")}, PixelFormat::gray).icc, profile("GRAY"));
  const std::string tiff = TiffWriter().file({TiffWriter().shorts(0x0112, {8})});
  EXPECT_EQ(written({.exif = bytes_of("Exif\0\0"s + tiff)}).exif, bytes_of(tiff));
  Metadata prefixed{
      .exif = bytes_of("Exif\0\0"s + TiffWriter().file({{0x010F, 2, "Maker\0"s},
                                                        TiffWriter().shorts(0x0112, {8})}))};
  EXPECT_EQ(prefixed.orientation(), 8);
  ASSERT_TRUE(prefixed.set_orientation(3));
  EXPECT_THAT(text(written(prefixed).exif), HasSubstr("Maker"));
  EXPECT_EQ(written(prefixed).orientation(), 3);

  const Carried carried =
      must(carry_metadata(Metadata{.icc = profile("CMYK"),
                                   .exif = bytes_of(tiff + std::string(70000, '\0')),
                                   .xmp = std::string(70000, 'x')},
                          unchanged(8, 8)));
  EXPECT_THAT(carried.warnings,
              testing::Contains(testing::Field(&Warning::message, HasSubstr("CMYK"))));
  EXPECT_THAT(carried.warnings,
              testing::Contains(testing::Field(&Warning::message, HasSubstr("XMP"))));
  EXPECT_EQ(written(carried.metadata).orientation(), 8);
}

}  // namespace
}  // namespace huffjpeg::test
