#include "codec/testing/pictures.h"

namespace huffjpeg::test {
namespace {

using namespace std::string_literals;

TEST(OtherFormats, AreNamedAndTheJpegInsideThemIsNotTaken) {
  const Bytes jpeg = turbo_jpeg(picture(16, 12));
  for (const auto& [start, name] : {std::pair("\x89PNG\r\n\x1A\n"s, "PNG"),
                                    {"\x89PNG" + std::string(124, '\0') + "DICM", "PNG"},
                                    {"BM" + std::string(30, '\0'), "BMP"},
                                    {"RIFF\0\0\0\0WEBP"s, "WebP"},
                                    {"II*\0"s, "TIFF"},
                                    {"P6 1 1 255 "s, "PNM"},
                                    {"\0\0\0\x18"s + "ftypheic", "HEIC"},
                                    {std::string(128, '\0') + "DICM", "DICOM"}}) {
    const Bytes file = inserted(jpeg, 0, bytes_of(start));
    EXPECT_TRUE(fails(decode(file), ErrorCode::not_jpeg, name));
    EXPECT_TRUE(fails(recompress(file), ErrorCode::not_jpeg, name));
    EXPECT_TRUE(fails(optimize(file), ErrorCode::not_jpeg, name));
    EXPECT_EQ(probe(file).error().format, name);
    Decoder decoder;
    EXPECT_TRUE(
        fails(decode_in_pieces(decoder, file, {}, pieces_of(1)), ErrorCode::not_jpeg, name));
  }
  EXPECT_TRUE(
      same_pixels(must(decode(inserted(jpeg, 0, bytes_of("junk")))).image, turbo_pixels(jpeg)));
}

}  // namespace
}  // namespace huffjpeg::test
