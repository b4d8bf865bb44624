// Tests of PNM, on files spelled out from its specification, of recognizing formats, and of
// writing.
#include "tools/jpegtool/imageio/image_file.h"

#include <gmock/gmock.h>

#include "tools/jpegtool/files/scratch_folder.h"
#include "tools/jpegtool/imageio/test_support.h"

namespace huffjpeg::imageio {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;
using testing::ThrowsMessage;

struct Sample {
  const char* name;
  std::string file;  // from which not one byte can be spared
  std::string pixels;
};

std::vector<Sample> samples() {
  return {
      {"P1", "P1 # bits\n3 1\n10 1", bytes({0, 255, 0})},
      {"P2", "P2\n# a\n2#b\r1 15\n5 #c\n7", bytes({85, 119})},
      {"P3", "P3 1 1 1000 1000 500 2", bytes({255, 128, 1})},
      {"P4", "P4 3 2\n" + bytes({0xA0, 0x40}), bytes({0, 255, 0, 255, 0, 255})},
      {"P5 whose samples look like a comment", "P5 2 1 255\n\n#", "\n#"},
      {"P5 of 10 bits", "P5 2 1 1023\n" + bytes({3, 255, 2, 0}), bytes({255, 128})},
      {"P6", "P6 1 1 255 abc", "abc"},
      {"P7",
       "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 3\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n" +
           bytes({0, 1}),
       bytes({170})},
  };
}

Picture read(const std::string& file, const Limits& limits = {}) {
  return picture_of(file, {.decode = {.limits = limits}});
}

TEST(ReadImage, EachKindOfFileGivesItsPixels) {
  for (const Sample& sample : samples()) {
    EXPECT_EQ(pixels_of(read(sample.file)), sample.pixels) << sample.name;
  }
}

TEST(ReadImage, EveryCutIsAnError) {
  for (const Sample& sample : samples()) {
    for (std::size_t size = 0; size < sample.file.size(); ++size) {
      EXPECT_THROW(read(sample.file.substr(0, size)), FormatError) << sample.name << " " << size;
    }
  }
}

TEST(ReadImage, TheLimitsHoldForEveryFormat) {
  std::vector<Sample> all = samples();
  all.push_back({"PNG", make_png({1, 1}, bytes({0, 1, 2, 3})), ""});
  for (const Sample& sample : all) {
    EXPECT_THAT([&] { read(sample.file, {.max_pixels = 0}); },
                ThrowsMessage<FormatError>(HasSubstr("--max-pixels")))
        << sample.name;
    EXPECT_THAT([&] { read(sample.file, {.max_memory = 0}); },
                ThrowsMessage<FormatError>(HasSubstr("--max-memory")))
        << sample.name;
  }
}

TEST(ReadImage, AHugeClaimIsRefusedFromTheHeaderAlone) {
  for (const std::string& file : {make_png({60000, 60000}, "x"), "P6 60000 60000 255\n"s}) {
    EXPECT_THAT([&] { read(file); }, ThrowsMessage<FormatError>(HasSubstr("500000000 pixels")));
  }
  EXPECT_THAT([] { read("P5 70000 1 255\n"); }, ThrowsMessage<FormatError>(HasSubstr("65535")));
}

TEST(ReadImage, MalformedNumbersInAPnmAreErrors) {
  for (const char* file : {"P2 1 1 5 6", "P2 1 1 0 0", "P2 1 1 65536 0", "P2 1 -1 5 0", "P1 1 1 2",
                           "P2 99999999999 1 5 0", "P2 0 1 5 0"}) {
    EXPECT_THROW(read(file), FormatError) << file;
  }
}

TEST(ReadImage, ADeepPnmIsCheckedLikeAnyOther) {
  for (const char* file : {"P5 1 1 0\n\1", "P5 1 1 15\n\xFF"})
    EXPECT_THROW(picture_of(file, {.keep_depth = true}), FormatError) << file;
}

TEST(WriteImage, ABmpHasNoPlaceForAShapeOfPixelsWithNoUnit) {
  const auto lost = [](Density::Unit unit) {
    return metadata_without_place({.density = Density{2, 1, unit}}, PixelFormat::rgb,
                                  FileFormat::bmp)
        .size();
  };
  EXPECT_EQ(lost(Density::Unit::none), 1U);
  EXPECT_EQ(lost(Density::Unit::inch), 0U);
}

TEST(ReadImage, FormatsThatWeDoNotReadAreNamed) {
  const std::vector<std::pair<std::string, const char*>> files = {
      {"RIFF1234WEBPVP8 ", "WebP"},
      {"\0\0\0\x18"s + "ftypheic", "HEIC"},
      {"\0\0\0\x18"s + "ftypavif", "AVIF"},
      {"\0\0\0\x18"s + "ftypmif1\0\0\0\0avif"s, "AVIF"},
      {"II*\0\x08"s, "TIFF"},
      {"MM\0*"s, "TIFF"},
      {"%PDF-1.7", "PDF"},
      {"", "empty"}};
  for (const auto& file : files) {
    EXPECT_THAT([&] { read(file.first); }, ThrowsMessage<FormatError>(HasSubstr(file.second)));
  }
}

void write_image(const std::string& path, const ImageView& image, const Metadata& metadata = {}) {
  files::OutputFile out(path);
  write_image(out, {.view = image}, metadata, format_of_path(path).value());
  out.commit();
}

TEST(WriteImage, EachFormatKeepsThePixelsOfPaddedRows) {
  const files::ScratchFolder folder;
  const ImageView image{bytes_of("abcdef_ghijkl").data(), 2, 2, 7};
  for (const char* name : {"a.png", "a.BMP", "a.tga", "a.ppm", "a.pnm", "a.pam"}) {
    write_image(folder.path(name), image);
    EXPECT_EQ(pixels_of(read_image(folder.path(name))), "abcdefghijkl") << name;
  }
  EXPECT_EQ(folder.read("a.ppm"), "P6\n2 2\n255\nabcdefghijkl");
  EXPECT_FALSE(can_write(FileFormat::gif));
}

TEST(WriteImage, PpmIsAlwaysColorAndPgmAlwaysGray) {
  const files::ScratchFolder folder;
  write_image(folder.path("a.ppm"), {bytes_of("a").data(), 1, 1, 0, PixelFormat::gray});
  EXPECT_EQ(folder.read("a.ppm"), "P6\n1 1\n255\naaa");
  write_image(folder.path("a.pgm"), {bytes_of("\xff\0\0"s).data(), 1, 1});
  EXPECT_EQ(folder.read("a.pgm"), "P5\n1 1\n255\n" + bytes({76}));
}

TEST(WriteImage, PngAndBmpKeepTheMetadataThatTheyHaveAPlaceFor) {
  const files::ScratchFolder folder;
  Metadata metadata{.xmp = "<x/>", .density = Density{300, 72, Density::Unit::inch}};
  append(metadata.icc, bytes_of(profile_for("RGB ")));
  append(metadata.exif, bytes_of(exif_with_orientation(3)));
  for (const std::string name : {"a.png", "a.bmp"}) {
    write_image(folder.path(name), {bytes_of("abc").data(), 1, 1}, metadata);
    const Metadata kept = read_image(folder.path(name)).metadata;
    EXPECT_EQ(kept.icc, metadata.icc);
    EXPECT_THAT(kept.density, testing::Optional(testing::FieldsAre(300, 72, Density::Unit::inch)));
    EXPECT_EQ(kept.exif == metadata.exif && kept.xmp == metadata.xmp, name == "a.png");
  }
}

}  // namespace
}  // namespace huffjpeg::imageio
