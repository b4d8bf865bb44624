// Tests of PNG's ancillary chunks, other than those that describe color.
#include "tools/jpegtool/imageio/png_metadata.h"

#include <gmock/gmock.h>

#include "tools/jpegtool/imageio/png_writer.h"
#include "tools/jpegtool/imageio/test_support.h"

namespace huffjpeg::imageio {
namespace {

using namespace std::string_literals;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::string one_pixel_png(const PngChunks& chunks) {
  return make_png({1, 1}, bytes({0, 1, 2, 3}), chunks);
}

Picture one_pixel_with(const PngChunks& chunks) { return picture_of(one_pixel_png(chunks)); }

TEST(PngMetadata, EachKindIsRead) {
  const Picture picture =
      one_pixel_with({{"iCCP", "name\0\0"s + deflated(profile_for("RGB "))},
                      {"eXIf", exif_with_orientation(6)},
                      {"iTXt", "XML:com.adobe.xmp\0\1\0en\0\0"s + deflated("<x/>")},
                      {"pHYs", bytes({0, 0, 0x2E, 0x23, 0, 0, 0x0B, 0x13, 1})}});
  EXPECT_EQ(pixels_of(picture), bytes({1, 2, 3}));
  EXPECT_EQ(text_of(picture.metadata.icc), profile_for("RGB "));
  EXPECT_EQ(picture.metadata.orientation(), 6);
  EXPECT_EQ(picture.metadata.xmp, "<x/>");
  EXPECT_THAT(picture.metadata.density,
              testing::Optional(testing::FieldsAre(300, 72, Density::Unit::inch)));
}

TEST(PngMetadata, ImageMagicksRawProfilesAreRead) {
  const Picture picture =
      one_pixel_with({{"zTXt", "Raw profile type exif\0\0"s +
                                   deflated("\nexif\n       8\n4578696600\n004d4d\n")}});
  EXPECT_EQ(text_of(picture.metadata.exif), "MM");
}

TEST(PngMetadata, AChunkWithABadChecksumCostsOnlyItself) {
  const std::vector<std::array<std::string, 3>> cases = {
      {"iCCP", "name\0\0"s + deflated(profile_for("RGB ")), "ICC profile"},
      {"gAMA", big_endian_words({100000}), "gAMA"},
      {"tEXt", "Title\0words"s, "tEXt"},
      {"tRNS", bytes({0, 1, 0, 2, 0, 3}), "transparency"}};
  for (const auto& [type, data, name] : cases) {
    std::string file = one_pixel_png({{type, data}, {"tEXt", "Comment\0kept"s}});
    file[file.find(type) + 4 + data.size()] ^= 1;
    const Picture picture = picture_of(file);
    EXPECT_EQ(pixels_of(picture), bytes({1, 2, 3})) << type;
    EXPECT_THAT(picture.metadata.icc, ElementsAre());
    EXPECT_THAT(picture.metadata.comments, ElementsAre("kept"));
    EXPECT_THAT(warnings_of(picture), ElementsAre(AllOf(HasSubstr(name), HasSubstr("checksum"))));
  }
}

TEST(PngMetadata, ImageDataThatAFlippedBitMakesLookAncillaryIsStillAnError) {
  std::string file = one_pixel_png({});
  file[file.rfind("IDAT")] = 'i';
  EXPECT_THAT([&] { picture_of(file); }, ThrowsMessage<FormatError>(HasSubstr("iDAT")));
}

TEST(PngMetadata, WhatIsBrokenOrCannotBeCarriedIsNamedInAWarning) {
  const std::vector<std::array<std::string, 3>> cases = {
      {"iCCP", "name\0\0junk"s, "ICC profile"},
      {"zTXt", "Title\0\0junk"s, "Title"},
      {"tRNS", "x", "transparency"},
      {"tEXt", "Raw profile type iptc\0\niptc\n1\n1c\n"s, "IPTC"},
      {"tEXt", "Raw profile type 8bim\0\n8bim\n1\n38\n"s, "8BIM"},
      {"caBX", "manifest", "C2PA"},
      {"prVt", "private", "prVt"}};
  for (const auto& [type, data, name] : cases) {
    const Picture picture = one_pixel_with({{type, data}, {type, data}});
    EXPECT_THAT(picture.metadata.icc, ElementsAre());
    EXPECT_THAT(picture.metadata.comments, ElementsAre());
    EXPECT_THAT(warnings_of(picture), ElementsAre(HasSubstr(name)));
  }
}

TEST(PngText, WordsBecomeCommentsInUtf8AndStampsAreSkipped) {
  const Picture picture = one_pixel_with({{"tEXt", "Comment\0caf\xE9"s},
                                          {"tEXt", "Author\0Zo\xEB"s},
                                          {"zTXt", "Copyright\0\0"s + deflated("\xA9 me")},
                                          {"iTXt", "Title\0\1\0ja\0題\0"s + deflated("写真")},
                                          {"tEXt", "Software\0paint"s},
                                          {"tEXt", "date:create\0today"s},
                                          {"tEXt", "exif:Make\0camera"s},
                                          {"tIME", std::string(7, 1)}});
  EXPECT_THAT(picture.metadata.comments,
              ElementsAre("café", "Author: Zoë", "Copyright: © me", "Title: 写真"));
  EXPECT_THAT(warnings_of(picture), ElementsAre());
}

TEST(PngText, TheTypeOfChunkAloneDecidesTheEncoding) {
  const Picture picture =
      one_pixel_with({{"tEXt", "Comment\0\xC3\xA9"s}, {"iTXt", "R\xF4le\0\0\0\0\0\xC3\xA9\xE9"s}});
  EXPECT_THAT(picture.metadata.comments, ElementsAre("Ã©", "Rôle: é\\xe9"));
}

TEST(PngText, LongTextIsSplitBetweenCharacters) {
  const std::string start(65532, 'a');
  EXPECT_THAT(one_pixel_with({{"tEXt", "Comment\0"s + start + "\xE9z"}}).metadata.comments,
              ElementsAre(start, "éz"));
}

TEST(PngText, TheCountAndTheSizeOfCommentsAreBounded) {
  const Picture many = one_pixel_with(PngChunks(1000, {"tEXt", "Title\0a"s}));
  EXPECT_EQ(many.metadata.comments.size(), 256U);
  EXPECT_THAT(warnings_of(many), ElementsAre(HasSubstr("too much text")));

  const std::string bomb = "Title\0\0"s + deflated(std::string(8 << 20, 'a'));
  const Picture large = one_pixel_with(PngChunks(100, {"zTXt", bomb}));
  EXPECT_THAT(large.metadata.comments, ElementsAre());
  EXPECT_THAT(warnings_of(large), Contains(HasSubstr("too large")));
}

TEST(PngText, CommentsAreWrittenInTheChunkThatFitsTheirEncoding) {
  std::string file;
  write_png({.view = {bytes_of("abc").data(), 1, 1}},
            {.comments = {"plain\0"s, "caf\xE9", "", "写真"}},
            [&](ByteSpan piece) { file += text_of(piece); });
  EXPECT_THAT(file, HasSubstr(png_chunk("tEXt", "Comment\0plain"s) +
                              png_chunk("tEXt", "Comment\0caf\\xe9"s) +
                              png_chunk("iTXt", "Comment\0\0\0\0\0写真"s)));
}

}  // namespace
}  // namespace huffjpeg::imageio
