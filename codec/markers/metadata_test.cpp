#include "codec/testing/pictures.h"

namespace huffjpeg::test {
namespace {

Result<Bytes> encode_with(const Metadata& metadata) {
  return encode(picture(16, 16).view(), {.effort = Effort::fast, .metadata = metadata});
}

// Little-endian, with Make ("abc") and XResolution, YResolution (300 / 1), but no orientation.
const Bytes kExif = {'I',  'I', 42, 0, 8, 0, 0, 0, 3,   0,                        //
                     0x0F, 1,   2,  0, 4, 0, 0, 0, 'a', 'b', 'c', 0,              //
                     0x1A, 1,   5,  0, 1, 0, 0, 0, 50,  0,   0,   0,              //
                     0x1B, 1,   5,  0, 1, 0, 0, 0, 50,  0,   0,   0, 0, 0, 0, 0,  //
                     44,   1,   0,  0, 1, 0, 0, 0};

TEST(Metadata, EachKindSurvivesARoundTrip) {
  Metadata in{.icc = picture(500, 100, Content::noise).pixels,
              .exif = kExif,
              .xmp = "<x:xmpmeta/>",
              .comments = {"one", std::string("t\0o", 3)},
              .density = Density{118, 236, Density::Unit::centimetre}};
  ASSERT_TRUE(in.set_orientation(6));
  const Bytes jpeg = must(encode_with(in));
  turbo_pixels(jpeg);
  const Info info = must(probe(jpeg, kAsStored));
  EXPECT_EQ(info.metadata.icc, in.icc);
  EXPECT_EQ(info.metadata.exif, in.exif);
  EXPECT_EQ(info.metadata.orientation(), 6);
  EXPECT_EQ(info.metadata.xmp, in.xmp);
  EXPECT_EQ(info.metadata.comments, in.comments);
  EXPECT_EQ(info.metadata.density.value().y, 236);
  EXPECT_EQ(info.metadata.density.value().unit, Density::Unit::centimetre);
  EXPECT_TRUE(info.warnings.empty());
}

TEST(Metadata, AddingAnOrientationKeepsTheOtherTags) {
  Metadata metadata{.exif = kExif};
  EXPECT_EQ(metadata.orientation(), 1);
  ASSERT_TRUE(metadata.set_orientation(8));
  EXPECT_FALSE(metadata.set_orientation(9));
  const Metadata read = must(probe(must(encode_with(metadata)), kAsStored)).metadata;
  EXPECT_EQ(read.orientation(), 8);
  EXPECT_EQ(read.density.value().x, 300);
}

TEST(Metadata, EveryPrefixOfExifIsSafe) {
  for (std::size_t size = 0; size < kExif.size(); ++size) {
    Metadata metadata{.exif = erased(kExif, size, kExif.size())};
    EXPECT_EQ(metadata.orientation(), 1);
    ASSERT_TRUE(metadata.set_orientation(3));
    EXPECT_EQ(metadata.orientation(), 3) << size;
  }
}

TEST(Metadata, IccChunksJoinInAnyOrderAndAGapDropsTheProfile) {
  const auto chunk = [](char number, const std::string& data) {
    return segment(marker::kApp0 + 2,
                   bytes_of(std::string("ICC_PROFILE\0", 12) + number + '\2' + data));
  };
  const Bytes half = inserted(turbo_jpeg(picture(8, 8)), 2, chunk(1, "ab"));
  EXPECT_EQ(must(probe(inserted(half, 2, chunk(2, "cd")))).metadata.icc, bytes_of("abcd"));
  EXPECT_TRUE(must(probe(half)).metadata.icc.empty());
  EXPECT_EQ(must(decode(half)).warnings.size(), 1U);
}

TEST(Metadata, WhatCannotFitIsRefused) {
  EXPECT_TRUE(encode_with({.exif = Bytes(65527), .xmp = std::string(65504, ' ')}));
  EXPECT_TRUE(fails(encode_with({.exif = Bytes(65528)}), ErrorCode::bad_argument, "Exif"));
  EXPECT_TRUE(fails(encode_with({.xmp = std::string(65505, ' ')}), ErrorCode::bad_argument, "XMP"));
  EXPECT_TRUE(fails(encode_with({.density = Density{0, 1}}), ErrorCode::bad_argument, "density"));
}

}  // namespace
}  // namespace huffjpeg::test
