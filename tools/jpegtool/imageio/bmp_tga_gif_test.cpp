// Tests of BMP, TGA and GIF, on files spelled out from their specifications.
#include <gmock/gmock.h>

#include <bit>

#include "tools/jpegtool/files/scratch_folder.h"
#include "tools/jpegtool/imageio/test_support.h"

namespace huffjpeg::imageio {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::string words(std::initializer_list<std::int64_t> values) {
  std::vector<std::uint8_t> data;
  for (const std::int64_t value : values) files::append_little_endian32(data, value);
  return std::string(text_of(data));
}

// `tables` is the palette, the masks or a gap.
std::string make_bmp(int width, int height, int depth, int compression, const std::string& tables,
                     const std::string& pixels, int header_size = 40) {
  const std::string header =
      words({header_size, width, height, 1 | depth << 16, compression, 0, 0, 0, 0, 0})
          .substr(0, header_size);
  return "BM" + words({0, 0, 14 + std::ssize(header + tables)}) + header + tables + pixels;
}

std::string with_bytes_at(std::size_t offset, const std::string& patch, std::string file) {
  return file.replace(offset, patch.size(), patch);
}

std::string make_tga(std::uint8_t type, std::uint8_t depth, std::uint8_t flags,
                     const std::string& data, std::uint8_t height = 1) {
  return bytes({0, 0, type, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, height, 0, depth, flags}) + data;
}

// The palette has two entries, which start the file's data.
std::string with_palette(std::uint8_t first, std::uint8_t depth, const std::string& tga) {
  return with_bytes_at(1, bytes({1}) + tga[2] + bytes({first, 0, 2, 0, depth}), tga);
}

std::string with_extension(std::uint8_t alpha_type, const std::string& tga) {
  const std::string area = with_bytes_at(0, bytes({0xEF, 1}) + "me", std::string(494, 0));
  return tga + area + bytes({alpha_type}) + words({std::ssize(tga), 0}) + "TRUEVISION-XFILE.\0"s;
}

// The palette is red and blue. There is no trailer.
std::string make_gif(const std::string& blocks, std::uint8_t width = 2, std::uint8_t height = 1) {
  return "GIF89a" + bytes({width, 0, height, 0, 0x80, 1, 0, 255, 0, 0, 0, 0, 255}) + blocks;
}

// The codes start with "clear", and then grow with the table, up to 12 bits. There is no end code,
// and no empty block after the data.
std::string gif_frame(const Rect& area, const std::vector<int>& codes, std::uint8_t flags = 0) {
  std::string data(1, 4);
  int bit = 3;
  for (int i = 0; i < std::ssize(codes); ++i) {
    const int size = std::min<int>(12, std::bit_width(5U + i));
    for (int b = 0; b < size; ++b, ++bit) {
      if (bit % 8 == 0) data += '\0';
      data.back() = static_cast<char>(data.back() | (codes[i] >> b & 1) << bit % 8);
    }
  }
  std::string frame =
      "," + words({area.x | area.y << 16, area.width | area.height << 16}) + bytes({flags, 2});
  for (std::size_t at = 0; at < data.size(); at += 255) {
    const std::string block = data.substr(at, 255);
    frame += static_cast<char>(block.size()) + block;
  }
  return frame;
}

const std::string kRed = bytes({255, 0, 0});
const std::string kBlue = bytes({0, 0, 255});
const std::string kWhite = bytes({255, 255, 255});
const std::string kBlack = bytes({0, 0, 0});
const std::string kGrays = words({0x101010, 0x202020, 0x303030});
const std::string kTwoPixelFrame = gif_frame({0, 0, 2, 1}, {0, 1});
const std::string kIndex0IsClear = bytes({0x21, 0xF9, 4, 1, 0, 0, 0, 0});

struct SampleFile {
  const char* name;
  std::string file;  // from which not one byte can be spared
  std::string pixels;
};

std::vector<SampleFile> bmp_samples() {
  const std::string half_clear =
      "cba\xFF"
      "fed\0"s;
  const std::string v4_rest(52, 0);
  return {
      {"with a gap", make_bmp(1, 2, 24, 0, "gap", "cba_fed"), "defabc"},
      {"from the top", make_bmp(1, -2, 24, 0, "", "cba_fed"), "abcdef"},
      {"with a fourth byte but no alpha mask", make_bmp(2, 1, 32, 0, "", half_clear), "abcdef"},
      {"with an alpha mask alone",
       make_bmp(2, 1, 32, 0, words({0, 0, 0, 0xFF000000}) + v4_rest, half_clear, 108),
       "abc" + kWhite},
      {"with four masks after its header",
       make_bmp(2, 1, 32, 6, words({0xFF, 0xFF00, 0xFF0000, 0xFF000000}), half_clear),
       "cba" + kWhite},
      {"with masks in its header",
       make_bmp(1, 1, 32, 3, words({0xFF, 0xFF00, 0xFF0000, 0}), "abc_", 56), "abc"},
      {"of 555", make_bmp(1, 1, 16, 0, "", bytes({0x10, 0xFC})), bytes({255, 0, 132})},
      {"of 565", make_bmp(1, 1, 16, 3, words({0xF800, 0x7E0, 0x1F}), bytes({0x1F, 0x04})),
       bytes({0, 130, 255})},
      {"of 10 bits a color",
       make_bmp(1, 1, 32, 3, words({0x3FF00000, 0xFFC00, 0x3FF}),
                words({1023 << 20 | 512 << 10 | 3})),
       bytes({255, 128, 1})},
      {"of 2 bits", make_bmp(4, 1, 2, 0, kGrays, bytes({0b00'01'10'11})), bytes({16, 32, 48, 0})},
      {"of OS/2", "BM" + words({0, 0, 32, 12, 2 | 1 << 16, 1 | 1 << 16}) + "cbafed\x80", "defabc"},
      {"of OS/2 with 16 bytes", make_bmp(1, 1, 8, 0, kGrays, "\1", 16), " "},
      {"of OS/2 with 64 bytes", make_bmp(1, 1, 32, 0, std::string(24, '\xFF'), "cba\1", 64), "abc"},
      {"of OS/2 in an array",
       "BA" + words({0, 0, 0}) + with_bytes_at(10, words({68}), make_bmp(1, 1, 24, 0, "", "cba")),
       "abc"},
      {"with no offset", with_bytes_at(10, words({0}), make_bmp(1, 1, 1, 0, "cba_fed_", "\x80")),
       "def"},
      {"with too large a count",
       with_bytes_at(46, words({999}), make_bmp(1, 1, 8, 0, kGrays, "\1")), " "},
      {"in runs of 8 bits", make_bmp(5, 1, 8, 1, kGrays, bytes({2, 1, 0, 3, 2, 0, 2})),
       bytes({32, 32, 48, 16, 48})},
      {"in runs of 4 bits", make_bmp(4, 1, 4, 2, kGrays, bytes({0, 2, 1, 0, 9, 0x12})),
       bytes({16, 32, 48, 32})},
      {"in runs with a jump down", make_bmp(2, 2, 8, 1, kGrays, bytes({1, 1, 0, 2, 0, 1, 1, 2})),
       bytes({16, 48, 32, 16})},
      {"in padded runs", make_bmp(3, 2, 8, 1, kGrays, bytes({4, 1, 0, 0, 4, 2})), "000   "},
      {"in a padded run before a jump",
       make_bmp(3, 2, 8, 1, kGrays, bytes({4, 1, 0, 0, 0, 2, 1, 0, 2, 2})),
       bytes({16, 48, 48, 32, 32, 32})},
      {"around a PNG", make_bmp(1, 1, 0, 5, "", make_png({1, 1}, "\0abc"s)), "abc"},
  };
}

std::vector<SampleFile> tga_samples() {
  const std::string red_then_clear_blue = bytes({0, 0xFC, 0x1F, 0});
  return {
      {"in color", make_tga(2, 24, 0, "cbafed"), "abcdef"},
      {"from the bottom left", make_tga(3, 8, 0x00, "abcd", 2), "cdab"},
      {"from the bottom right", make_tga(3, 8, 0x10, "abcd", 2), "dcba"},
      {"from the top left", make_tga(3, 8, 0x20, "abcd", 2), "abcd"},
      {"from the top right", make_tga(3, 8, 0x30, "abcd", 2), "badc"},
      {"with alpha",
       make_tga(2, 32, 8,
                "cba\xFF"
                "fed\0"s),
       "abc" + kWhite},
      {"with blank alpha", make_tga(2, 32, 8, "cba\0fed\0"s), "abcdef"},
      {"with no alpha bits",
       make_tga(2, 32, 0,
                "cba\xFF"
                "fed\0"s),
       "abcdef"},
      {"of 15 bits", make_tga(2, 15, 0, red_then_clear_blue), kRed + kBlue},
      {"of 16 bits", make_tga(2, 16, 0, red_then_clear_blue), kRed + kBlue},
      {"with an attribute bit", make_tga(2, 16, 1, red_then_clear_blue), kRed + kWhite},
      {"of gray and alpha", make_tga(3, 16, 8, bytes({7, 255, 9, 0})), bytes({7, 255})},
      {"of 1 bit", make_tga(3, 1, 0x20, "\x80\x40", 2), bytes({255, 0, 0, 255})},
      {"with a palette from 5", with_palette(5, 24, make_tga(1, 8, 0, "cbafed\6\4")),
       "def" + kBlack},
      {"with indexes of 16 bits", with_palette(255, 24, make_tga(1, 16, 0, "cbafed\0\1\xFF\0"s)),
       "defabc"},
      {"with an unused palette", with_palette(0, 24, make_tga(2, 24, 0, "______cbafed")), "abcdef"},
      {"in runs across rows", make_tga(11, 8, 0x20, bytes({0x82, 7, 0, 9}), 2),
       bytes({7, 7, 7, 9})},
  };
}

std::vector<SampleFile> gif_samples() {
  return {
      {"plain", make_gif(kTwoPixelFrame), kRed + kBlue},
      {"with transparency", make_gif(kIndex0IsClear + kTwoPixelFrame), kWhite + kBlue},
      {"with a small frame", make_gif(gif_frame({1, 0, 1, 1}, {0})), kWhite + kRed},
      {"with a frame past the screen", make_gif(gif_frame({1, 0, 2, 1}, {0, 1})),
       kWhite + kRed + kBlue},
      {"with no screen", make_gif(kTwoPixelFrame, 0, 0), kRed + kBlue},
      {"with no palette", "GIF87a" + bytes({2, 0, 1, 0, 0, 0, 0}) + kTwoPixelFrame,
       bytes({0, 255})},
      {"with an index past the palette", make_gif(gif_frame({0, 0, 2, 1}, {0, 3})), kRed + kBlack},
      {"with a stray byte", make_gif('\0' + kTwoPixelFrame), kRed + kBlue},
      {"with surplus pixels", make_gif(gif_frame({0, 0, 2, 1}, {0, 1, 1, 1})), kRed + kBlue},
      // The rows come in the order 0, 4, 2, 1, 3.
      {"interlaced", make_gif(gif_frame({0, 0, 1, 5}, {0, 1, 3, 1, 0}, 0x40), 1, 5),
       kRed + kBlue + kBlack + kRed + kBlue},
  };
}

void check_samples(const std::vector<SampleFile>& samples) {
  for (const SampleFile& sample : samples) {
    SCOPED_TRACE(sample.name);
    const std::string& file = sample.file;
    EXPECT_NO_THROW(EXPECT_EQ(pixels_of(picture_of(file)), sample.pixels));
    for (std::size_t size = 0; size < file.size(); ++size) {
      EXPECT_THROW(picture_of(file.substr(0, size)), FormatError) << size;
    }
    EXPECT_THAT([&] { picture_of(file, {.decode = {.limits = {.max_pixels = 0}}}); },
                ThrowsMessage<FormatError>(HasSubstr("--max-pixels")));
    EXPECT_THAT([&] { picture_of(file, {.decode = {.limits = {.max_memory = 0}}}); },
                ThrowsMessage<FormatError>(HasSubstr("--max-memory")));
  }
}

TEST(Bmp, EachKindGivesItsPixelsAndIsRefusedIfCutOrOverALimit) { check_samples(bmp_samples()); }
TEST(Tga, EachKindGivesItsPixelsAndIsRefusedIfCutOrOverALimit) { check_samples(tga_samples()); }
TEST(Gif, EachKindGivesItsPixelsAndIsRefusedIfCutOrOverALimit) { check_samples(gif_samples()); }

TEST(OlderFormats, AHugeClaimIsRefusedFromTheHeaderAlone) {
  for (const std::string& file :
       {make_bmp(60000, -60000, 8, 1, "pal_", ""), make_gif(gif_frame({0, 0, 60000, 60000}, {})),
        with_bytes_at(12, words({-1}), make_tga(10, 24, 0, ""))}) {
    EXPECT_THAT([&] { picture_of(file); },
                ThrowsMessage<FormatError>(HasSubstr("500000000 pixels")));
  }
  EXPECT_THROW(picture_of(make_bmp(-1, INT32_MIN, 24, 0, "", "")), FormatError);
}

TEST(Bmp, AnEndCodeBeforeTheLastRowGivesAWarning) {
  const Picture picture = picture_of(make_bmp(1, 2, 8, 1, kGrays, bytes({1, 2, 0, 1})));
  EXPECT_EQ(pixels_of(picture), bytes({16, 48}));
  EXPECT_THAT(warnings_of(picture), ElementsAre(HasSubstr("ends early")));
}

TEST(Bmp, AnEmbeddedJpegIsDecoded) {
  const std::string gray(64, 'd');
  const std::vector<std::uint8_t> jpeg =
      *encode({bytes_of(gray).data(), 8, 8, 0, PixelFormat::gray}, {.quality = 100});
  EXPECT_EQ(pixels_of(picture_of(make_bmp(8, 8, 0, 4, "", std::string(text_of(jpeg))))), gray);
}

TEST(Bmp, AnEmbeddedJpegThatIsCutOffIsAnError) {
  const std::string jpeg = files::ScratchFolder().read(HUFFJPEG_TESTDATA "/jpeg/baseline_420.jpg");
  EXPECT_THROW(picture_of(make_bmp(61, 44, 0, 4, "", jpeg.substr(0, jpeg.size() - 150))),
               FormatError);
}

TEST(Tga, TheExtensionAreaSaysWhatAlphaMeansAndNamesTheAuthor) {
  const std::string tga = make_tga(2, 32, 8, bytes({0, 0, 255, 255, 51, 0, 0, 51}));
  EXPECT_EQ(pixels_of(picture_of(with_extension(2, tga))), kRed + bytes({0, 0, 51}));
  EXPECT_EQ(pixels_of(picture_of(with_extension(3, tga))), kRed + bytes({204, 204, 214}));
  EXPECT_EQ(pixels_of(picture_of(with_extension(4, tga))), kRed + bytes({204, 204, 255}));
  EXPECT_THAT(picture_of(with_extension(3, tga)).metadata.comments, ElementsAre("Author: me"));
}

TEST(Tga, TheExtensionAreaDoesNotPassForMissingPixels) {
  EXPECT_THAT([] { picture_of(with_extension(0, make_tga(2, 24, 0, "cba"))); },
              ThrowsMessage<FormatError>(HasSubstr("cut short")));
}

TEST(Gif, AFullTableMayGoOnWithoutAClearCode) {
  std::vector<int> codes(100 * 50);
  std::string pixels;
  for (std::size_t i = 0; i < codes.size(); ++i) {
    codes[i] = i % 3 == 0 ? 1 : 0;
    pixels += codes[i] == 1 ? kBlue : kRed;
  }
  EXPECT_EQ(pixels_of(picture_of(make_gif(gif_frame({0, 0, 100, 50}, codes)))), pixels);
}

TEST(Gif, TooFewPixelsAreAnErrorEvenWithTransparency) {
  constexpr int kEnd = 5;
  for (const std::string& control : {""s, kIndex0IsClear}) {
    for (const std::vector<int>& codes : {std::vector{1}, {1, kEnd}}) {
      EXPECT_THAT(
          [&] {
            picture_of(make_gif(control + gif_frame({0, 0, 2, 1}, codes) + "\0;"s));
          },
          ThrowsMessage<FormatError>(HasSubstr("cut short")));
    }
  }
}

TEST(Gif, AnAnimationGivesItsFirstFrameEvenIfALaterOneIsCut) {
  const std::string frame = kTwoPixelFrame + '\0';
  EXPECT_THAT(notes_of(picture_of(make_gif(frame + frame + ";"))),
              ElementsAre(HasSubstr("first of 2 frames")));
  const Picture cut = picture_of(make_gif(frame + frame.substr(0, 12)));
  EXPECT_EQ(pixels_of(cut), kRed + kBlue);
  EXPECT_THAT(warnings_of(cut), ElementsAre(HasSubstr("after its first frame")));
}

TEST(Gif, CommentsTheProfileAndXmpAreRead) {
  std::string ramp = "\1";
  for (int i = 255; i >= 0; --i) ramp += static_cast<char>(i);
  const Picture picture = picture_of(
      make_gif("!\xFE\2ca\2f\xE9\0"s + "!\xFF\13ICCRGBG1012\xDC" + profile_for("RGB ") + '\0' +
               "!\xFF\13XMP DataXMP<x/>" + ramp + '\0' + kTwoPixelFrame + "\0!\xFE\5after\0;"s));
  EXPECT_THAT(picture.metadata.comments, ElementsAre("café", "after"));
  EXPECT_EQ(text_of(picture.metadata.icc), profile_for("RGB "));
  EXPECT_EQ(picture.metadata.xmp, "<x/>");
}

}  // namespace
}  // namespace huffjpeg::imageio
