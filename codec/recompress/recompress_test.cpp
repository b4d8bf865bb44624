// From one JPEG to another, with metadata that stays true.
#include <gmock/gmock.h>

#include "codec/markers/exif.h"
#include "codec/testing/deep_files.h"
#include "codec/testing/photos.h"
#include "codec/testing/pictures.h"

namespace huffjpeg::test {
namespace {

using namespace std::string_literals;
using testing::AllOf;
using testing::Contains;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

auto has_warning(WarningCode code) { return Contains(Field(&Warning::code, code)); }

Image shrunk(const Image& image, const Size& size) {
  return must(resize(image.view(), {.size = size})).image;
}

// Exif's PixelXDimension and PixelYDimension, as they stand in its bytes.
std::string exif_sides(int width, int height, bool big_endian = false) {
  const TiffWriter tiff(big_endian);
  const auto entry = [&](int tag, int value) {
    return tiff.number(tag, 2) + tiff.number(3, 2) + tiff.number(1, 4) + tiff.number(value, 2) +
           "\0\0"s;
  };
  return entry(0xA002, width) + entry(0xA003, height);
}

TEST(Recompress, AThumbnailIsUprightAndAllThatGoesWithItIsTrue) {
  for (int tag = 1; tag <= 8; ++tag) {
    SCOPED_TRACE(tag);
    const std::string jpeg = phone_photo(tag);
    const Recompressed small = must(recompress(as_bytes(jpeg), {.fit = {120, 120}, .quality = 95}));
    const Size size = tag < 5 ? Size{120, 90} : Size{90, 120};
    EXPECT_EQ((Size{small.width, small.height}), size);
    EXPECT_EQ(small.quality, 95);
    EXPECT_THAT(messages_of(small.warnings), testing::ElementsAre(HasSubstr("Exif thumbnail")));
    EXPECT_GT(
        psnr(turbo_pixels(small.jpeg), shrunk(upright(turbo_pixels(as_bytes(jpeg)), tag), size)),
        33);

    const std::string file = text(small.jpeg);
    const std::string map = indexed_pictures_of(file).at(0);
    const Image old_map = turbo_pixels(as_bytes(indexed_pictures_of(jpeg).at(0)));
    EXPECT_GT(psnr(turbo_pixels(as_bytes(map)),
                   shrunk(upright(old_map, tag), {size.width / 2, size.height / 2})),
              33);
    EXPECT_THAT(map, HasSubstr("hdrgm:GainMapMax='2'"));

    const Metadata metadata = must(probe(small.jpeg, kAsStored)).metadata;
    const std::string exif = text(metadata.exif);
    EXPECT_EQ(metadata.orientation(), 1);
    EXPECT_THAT(exif, HasSubstr(exif_sides(size.width, size.height)));
    EXPECT_THAT(exif, Not(HasSubstr("\xFF\xD8\xFF")));
    EXPECT_THAT(metadata.xmp, AllOf(HasSubstr("tiff:Orientation='1'"), HasSubstr("hdrgm:Version"),
                                    HasSubstr("ImageWidth='" + std::to_string(size.width) + "'"),
                                    HasSubstr("Item:Length='" + std::to_string(map.size()) + "'")));
    EXPECT_THAT(file, HasSubstr("(c) Agency"));
  }
}

TEST(Recompress, IsADecodeTheMetadataForItsEditAndAnEncode) {
  const Bytes jpeg = bytes_of(phone_photo(6));
  const Decoded decoded = must(decode(jpeg, {.apply_orientation = true,
                                             .region = Rect{3, 5, 200, 333},
                                             .fill = {64, 64},
                                             .mirror = true}));
  const Carried carried = must(carry_metadata(jpeg, decoded.edit));
  const Recompressed made =
      must(recompress(jpeg, {.crop = Rect{3, 5, 200, 333}, .fill = {64, 64}, .mirror = true}));
  EXPECT_EQ(made.jpeg, must(encode(decoded.image.view(), {.metadata = carried.metadata})));
  EXPECT_THAT(made.warnings, has_warning(WarningCode::dropped));
  EXPECT_THAT(text(made.jpeg), Not(HasSubstr("hdrgm")));
}

TEST(Recompress, WithNoReasonToTurnKeepsThePixelsAsStoredAndTheirTag) {
  const Bytes jpeg = bytes_of(phone_photo(8));
  const Info kept = must(probe(must(recompress(jpeg, {.gray = true})).jpeg, kAsStored));
  EXPECT_EQ(std::tuple(kept.width, kept.metadata.orientation(), kept.color_space),
            std::tuple(400, 8, ColorSpace::gray));
  const Recompressed stripped = must(recompress(jpeg, {.strip = true}));
  EXPECT_EQ(stripped.width, 300);
  EXPECT_THAT(text(stripped.jpeg), AllOf(Not(HasSubstr("Exif")), Not(HasSubstr("Agency"))));
}

TEST(Recompress, ATargetSizeIsMetWithoutLossIfItCanBeAndTellsItsQuality) {
  const Bytes jpeg = turbo_jpeg(picture(300, 200));
  const Recompressed same = must(recompress(jpeg, {.target_size = jpeg.size() - 1}));
  EXPECT_EQ(same.quality, 0);
  EXPECT_TRUE(same_pixels(turbo_pixels(same.jpeg), turbo_pixels(jpeg)));
  EXPECT_NE(must(recompress(jpeg, {.gray = true, .target_size = jpeg.size()})).quality, 0);

  const std::size_t at_10 = must(recompress(jpeg, {.quality = 10})).jpeg.size();
  const Recompressed poor = must(recompress(jpeg, {.target_size = at_10}));
  EXPECT_LE(poor.jpeg.size(), at_10);
  EXPECT_NEAR(poor.quality, 10, 1);
  EXPECT_THAT(poor.warnings, has_warning(WarningCode::poor_quality));
}

TEST(Recompress, AQualityAloneNeverMakesTheFileLarger) {
  for (const bool progressive : {false, true}) {
    const Bytes jpeg = turbo_jpeg(picture(300, 200), {.quality = 60, .progressive = progressive});
    const Recompressed same = must(recompress(jpeg, {.quality = 95}));
    EXPECT_LE(same.jpeg.size(), jpeg.size());
    EXPECT_EQ(same.quality, 0);
    EXPECT_THAT(same.warnings, IsEmpty());
    EXPECT_TRUE(same_pixels(turbo_pixels(same.jpeg), turbo_pixels(jpeg)));
    EXPECT_EQ(must(recompress(jpeg, {.quality = 20})).quality, 20);

    const Recompressed asked =
        must(recompress(jpeg, {.quality = 95, .subsampling = Subsampling::s444}));
    EXPECT_EQ(asked.quality, 95);
    EXPECT_THAT(asked.warnings, has_warning(WarningCode::grew));
  }
}

TEST(Recompress, StrippedMetadataDoesNotHideThatThePictureWouldGrow) {
  const std::string jpeg = photo(96, 64, app(9, std::string(60000, 'x')));
  const Recompressed made = must(recompress(as_bytes(jpeg), {.quality = 100, .strip = true}));
  EXPECT_LE(made.jpeg.size(), photo(96, 64).size());
  EXPECT_TRUE(same_pixels(turbo_pixels(made.jpeg), turbo_pixels(as_bytes(jpeg))));
}

TEST(Recompress, SaysWhenMetadataIsWhyATargetCannotBeMet) {
  const auto error_for = [](const Metadata& metadata, std::size_t target) {
    const Bytes jpeg = must(encode(picture(96, 64).view(), {.metadata = metadata}));
    return recompress(jpeg, {.target_size = target}).error().message;
  };
  EXPECT_THAT(error_for({.comments = {std::string(9000, 'x')}}, 5000),
              HasSubstr("of which 9004 are metadata, so raise the target or strip the metadata"));
  EXPECT_THAT(error_for({.icc = Bytes(9000)}, 5000), HasSubstr("convert to sRGB"));
  EXPECT_THAT(error_for({}, 100), AllOf(HasSubstr("shrink the image"), Not(HasSubstr("metadata"))));
}

TEST(Recompress, ANewDensityReplacesEveryCopyOfTheOld) {
  const TiffWriter tiff;
  const auto photoshop = [&](int dpi, int unit) {
    const std::string axis =
        tiff.number(dpi, 2) + "\0\0"s + tiff.number(unit, 2) + tiff.number(unit, 2);
    return photoshop_resource(0x03ED, axis + axis);
  };
  const std::string jpeg =
      photo(96, 64,
            exif_segment(tiff.file(
                {tiff.rational(0x011A, 28), tiff.rational(0x011B, 28), tiff.shorts(0x0128, {3})})) +
                xmp_segment(" xmlns:tiff='http://ns.adobe.com/tiff/1.0/' tiff:XResolution='28/1' "
                            "tiff:YResolution='28/1' tiff:ResolutionUnit='3'>") +
                app(13, "Photoshop 3.0\0"s + photoshop(71, 2)));
  for (const int quality : {10, 100}) {  // with new coefficients, and with its own
    const Recompressed made = must(recompress(as_bytes(jpeg), {.quality = quality, .dpi = 300}));
    EXPECT_EQ(made.quality, quality == 100 ? 0 : quality);
    const Metadata metadata = must(probe(made.jpeg)).metadata;
    for (const std::optional<Density>& density : {metadata.density, exif_density(metadata.exif)}) {
      ASSERT_TRUE(density);
      EXPECT_EQ(std::tuple(density->x, density->y, density->unit),
                std::tuple(300, 300, Density::Unit::inch));
    }
    EXPECT_THAT(metadata.xmp,
                HasSubstr("XResolution='300/1' tiff:YResolution='300/1' tiff:ResolutionUnit='2'"));
    EXPECT_THAT(text(made.jpeg), HasSubstr(photoshop(300, 1)));
    EXPECT_EQ(
        must(probe(must(recompress(as_bytes(jpeg), {.quality = quality, .strip = true, .dpi = 300}))
                       .jpeg))
            .metadata.density.value_or(Density{})
            .x,
        300);
  }
  EXPECT_EQ(recompress(as_bytes(jpeg), {.dpi = 65536}).error().code, ErrorCode::bad_argument);
}

TEST(Recompress, TellsOfDamageAndOfWhatItConverts) {
  const Bytes jpeg = turbo_jpeg(picture(64, 160));
  const Bytes cut = erased(jpeg, jpeg.size() / 2, jpeg.size());
  const Recompressed made = must(recompress(cut, {.strict = false}));
  EXPECT_TRUE(made.damaged);
  EXPECT_EQ(made.sound_rows, must(decode(cut)).sound_rows);
  EXPECT_TRUE(fails(recompress(cut), ErrorCode::truncated, "cut off"));
  EXPECT_THAT(must(recompress(as_12_bit(jpeg))).warnings, has_warning(WarningCode::converted));
  EXPECT_TRUE(
      fails(recompress(jpeg, {.fit = {9, 9}, .fill = {9, 9}}), ErrorCode::bad_argument, "one of"));
  EXPECT_TRUE(fails(recompress(jpeg, {.size = {9000, 9000}, .limits = {.max_pixels = 1 << 20}}),
                    ErrorCode::over_limit, "output"));
}

TEST(Recompress, AGrayCopyLosesItsGainMapWithAWarning) {
  const Recompressed gray = must(recompress(bytes_of(phone_photo(1)), {.gray = true}));
  EXPECT_THAT(text(gray.jpeg), AllOf(Not(HasSubstr("MPF")), Not(HasSubstr("hdrgm"))));
  EXPECT_THAT(messages_of(gray.warnings), Contains(HasSubstr("gain map")));
}

TEST(Encoding, AHopelessTargetSizeIsRefusedAfterOneEncode) {
  double reached = 0;
  const auto note = [&](double done) { return (reached = done) >= 0; };
  EXPECT_TRUE(fails(encode(picture(300, 200).view(),
                           {.effort = Effort::best, .target_size = 100, .progress = note}),
                    ErrorCode::bad_argument, "cannot be met"));
  EXPECT_EQ(reached, 0.5);  // each encode takes half of the progress that is left
}

TEST(Recompress, ProgressRisesToOneAndCanCancel) {
  const Bytes jpeg = turbo_jpeg(picture(300, 200));
  double reached = 0;
  const auto never_falls = [&](double done) { return std::exchange(reached, done) <= done; };
  EXPECT_TRUE(recompress(jpeg, {.progress = never_falls}));
  EXPECT_EQ(reached, 1);
  EXPECT_TRUE(fails(recompress(jpeg, {.progress = [](double done) { return done < 0.5; }}),
                    ErrorCode::cancelled, "cancelled"));
}

TEST(Carrying, RefusesAnEditThatWasNotMadeFromTheFile) {
  const Bytes jpeg = bytes_of(phone_photo(6));
  EXPECT_TRUE(fails(carry_metadata(jpeg, {.width = 90, .height = 120}), ErrorCode::bad_argument,
                    "a decode or a resize"));
  EXPECT_TRUE(fails(carry_metadata(jpeg, must(decode(bytes_of(photo(16, 16)))).edit),
                    ErrorCode::bad_argument, "not made from this file"));
}

TEST(Encoding, TellsOfMetadataThatDoesNotSuitThePixels) {
  const auto warnings_of = [](const Size& size, const Metadata& metadata) {
    std::vector<Warning> heard;
    const auto hear = [&](const Warning& warning) { heard.push_back(warning); };
    must(encode(picture(size.width, size.height).view(),
                {.metadata = metadata, .on_warning = hear, .pixels_untouched = true}));
    return heard;
  };
  const Metadata as_read = must(probe(bytes_of(phone_photo(6)), kAsStored)).metadata;
  EXPECT_THAT(warnings_of({400, 300}, as_read), IsEmpty());
  EXPECT_THAT(warnings_of({300, 400}, as_read), has_warning(WarningCode::left_as_is));
  EXPECT_THAT(warnings_of({8, 8}, {.icc = bytes_of(std::string(16, ' ') + "CMYK")}),
              has_warning(WarningCode::dropped));
}

std::string xmp_after_fit(int width, int height, const std::string& body, int new_width) {
  const Bytes jpeg = bytes_of(photo(width, height, xmp_segment(body)));
  return must(probe(must(recompress(jpeg, {.fit = {new_width, 0}})).jpeg)).metadata.xmp;
}

TEST(Carrying, APanoramaAndRegionsInPixelsFollowAFit) {
  EXPECT_THAT(
      xmp_after_fit(160, 40,
                    " xmlns:p='http://ns.google.com/photos/1.0/panorama/' "
                    "p:CroppedAreaImageWidthPixels='160' p:CroppedAreaImageHeightPixels='40' "
                    "p:FullPanoWidthPixels='200' p:FullPanoHeightPixels='100' "
                    "p:CroppedAreaLeftPixels='-20' p:CroppedAreaTopPixels='32'>",
                    40),
      HasSubstr("p:CroppedAreaImageWidthPixels='40' p:CroppedAreaImageHeightPixels='10' "
                "p:FullPanoWidthPixels='50' p:FullPanoHeightPixels='25' "
                "p:CroppedAreaLeftPixels='-5' p:CroppedAreaTopPixels='8'"));
  const auto region = [](const std::string& unit, const std::string& numbers) {
    return "<rdf:li><i:RegionBoundary i:rbUnit='" + unit + "' " + numbers + "/></rdf:li>";
  };
  const std::string shares = region("relative", "i:rbX='0.5' i:rbRx='0.25'");
  EXPECT_THAT(
      xmp_after_fit(
          80, 60,
          " xmlns:i='http://iptc.org/std/Iptc4xmpExt/2008-02-29/'><i:ImageRegion><rdf:Bag>" +
              region("pixel", "i:rbX='48' i:rbY='32' i:rbW='20' i:rbH='16'") + shares +
              "</rdf:Bag></i:ImageRegion>",
          20),
      HasSubstr(region("pixel", "i:rbX='12' i:rbY='8' i:rbW='5' i:rbH='4'") + shares));
}

TEST(Carrying, APictureOfDoubleDensityKeepsTheSizeThatABrowserShows) {
  const TiffWriter tiff;
  const Bytes jpeg = bytes_of(photo(
      96, 64,
      exif_segment(
          tiff.file({tiff.rational(0x011A, 144),
                     tiff.rational(0x011B, 144),
                     tiff.shorts(0x0128, {2}),
                     {0x8769, 4, "", {tiff.shorts(0xA002, {48}), tiff.shorts(0xA003, {32})}}}))));
  const auto expect_shown = [](const Bytes& file, int width, int height) {
    const Metadata metadata = must(probe(file)).metadata;
    EXPECT_THAT(text(metadata.exif),
                AllOf(HasSubstr(exif_sides(width, height, true)),
                      HasSubstr("\x01\x28\0\3\0\0\0\1\0\2"s), HasSubstr("\0\0\0\x90\0\0\0\1"s)));
  };
  expect_shown(must(transform(jpeg, {.flip_horizontal = true})), 48, 32);
  expect_shown(must(transform(jpeg, {.rotate = 90}, {.strip = true})), 32, 48);
  expect_shown(must(transform(jpeg, {.crop = Rect{0, 0, 20, 10}})), 10, 5);
  expect_shown(must(optimize(jpeg, {.strip = true})), 48, 32);
  expect_shown(must(recompress(jpeg, {.strip = true})).jpeg, 48, 32);
}

TEST(Carrying, AGainMapThatCannotBeTurnedWithoutLossIsTurnedAllTheSame) {
  std::vector<Warning> heard;
  const std::string jpeg = photo_with_pictures(96, 64, "", {{0, photo(40, 30)}});
  const Bytes turned =
      must(transform(as_bytes(jpeg), {.rotate = 90},
                     {.on_warning = [&](const Warning& w) { heard.push_back(w); }}));
  EXPECT_GT(psnr(turbo_pixels(as_bytes(indexed_pictures_of(text(turned)).at(0))),
                 upright(turbo_pixels(as_bytes(photo(40, 30))), 6)),
            33);
  EXPECT_THAT(heard, has_warning(WarningCode::converted));
}

TEST(Carrying, AByteOfPaddingAfterTheImageGoesInSilence) {
  for (const std::string& padding : {" "s, "x"s, "\r\n"s}) {
    EXPECT_THAT(
        must(carry_metadata(as_bytes(photo(16, 16) + padding), unchanged(16, 16), {.room = 0}))
            .warnings,
        IsEmpty());
  }
}

}  // namespace
}  // namespace huffjpeg::test
