// Tests of the PNG reader. The oracles are stb_image and the PNG specification.
#include <gmock/gmock.h>

#include <random>

#include "huffman/each_target.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/png_filter.h"
#include "tools/jpegtool/imageio/readers.h"
#include "tools/jpegtool/imageio/stb_oracle.h"
#include "tools/jpegtool/imageio/test_support.h"

namespace huffjpeg::imageio {
namespace {

using namespace std::string_literals;
using enum png::ColorType;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

std::string noise(std::size_t size, std::mt19937& random, unsigned range = 256) {
  std::string data(size, 0);
  for (char& byte : data) byte = static_cast<char>(random() % range);
  return data;
}

std::string random_rows(std::size_t row_size, int height, std::mt19937& random) {
  std::string rows;
  const unsigned range = random() % 2 == 0 ? 256 : 3;  // small values make Paeth's ties common
  for (int y = 0; y < height; ++y) rows += noise(1, random, 5) + noise(row_size, random, range);
  return rows;
}

TEST(PngFilter, EveryVectorTargetEqualsThePlainTwin) {
  std::mt19937 random(1);
  for_each_target([&] {
    for (int pixel_size = 1; pixel_size <= 4; ++pixel_size) {
      for (std::size_t width = 1; width <= 70; ++width) {
        const int height = 16 + static_cast<int>(random() % 40);
        Buffer vector(bytes_of(random_rows(width * pixel_size, height, random)));
        Buffer plain{ByteSpan(vector)};
        png::unfilter({vector.data(), width * pixel_size, height, pixel_size});
        png::unfilter_plain({plain.data(), width * pixel_size, height, pixel_size});
        ASSERT_EQ(text_of(vector), text_of(plain)) << width;
      }
    }
  });
}

TEST(Png, EveryColorTypeAndDepthGivesStbsSamples) {
  std::mt19937 random(2);
  const std::vector<std::pair<png::ColorType, std::vector<int>>> kinds = {{gray, {1, 2, 4, 8, 16}},
                                                                          {palette, {1, 2, 4, 8}},
                                                                          {rgb, {8, 16}},
                                                                          {gray_alpha, {8, 16}},
                                                                          {rgb_alpha, {8, 16}}};
  for (const auto& [type, depths] : kinds) {
    for (const int depth : depths) {
      for (const bool interlaced : {false, true}) {
        for (const std::uint32_t side : {1, 3, 17, 67}) {
          const png::Header header{side, side + 1, depth, type, interlaced};
          // Bytes below 5 are valid filters, wherever the rows of a pass begin.
          const std::string rows =
              interlaced
                  ? noise(header.filtered_size(), random, 5)
                  : random_rows(header.filtered_size() / header.height - 1, header.height, random);
          PngChunks chunks;
          if (type == palette)
            chunks = {{"PLTE", noise(768, random)}, {"tRNS", noise(side, random)}};
          const std::string file = make_png(header, rows, chunks);
          const Raster ours = read_png(Buffer(bytes_of(file)), {});
          ASSERT_EQ(samples_of(ours, ours.channels), samples_from_stb(file));
          EXPECT_THAT(warnings_of(ours.picture), ElementsAre());
        }
      }
    }
  }
}

TEST(Png, SixteenBitSamplesAreRounded) {
  // 129/257 is just over a half, and 0xFF00/257 is 254.004.
  const std::string rows = bytes({0, 0, 128, 0, 129, 0xFF, 0, 0xFF, 0xFF});
  EXPECT_EQ(pixels_of(picture_of(make_png({4, 1, 16, gray}, rows))), bytes({0, 1, 254, 255}));
}

TEST(Png, TransparencyIsBlendedOntoTheBackgroundWithANote) {
  const std::string file =
      make_png({3, 1, 8, rgb_alpha}, bytes({0, 1, 2, 3, 255, 9, 9, 9, 0, 0, 100, 200, 128}));
  EXPECT_EQ(pixels_of(picture_of(file)), bytes({1, 2, 3, 255, 255, 255, 127, 177, 227}));
  const Picture on_red = picture_of(file, {.background = {255, 0, 0}});
  EXPECT_EQ(pixels_of(on_red), bytes({1, 2, 3, 255, 0, 0, 127, 50, 100}));
  EXPECT_THAT(notes_of(on_red), ElementsAre(HasSubstr("#ff0000")));
  EXPECT_THAT(notes_of(picture_of(make_png({1, 1, 8, rgb_alpha}, bytes({0, 1, 2, 3, 255})))),
              ElementsAre());
}

TEST(Png, AColorKeyIsTransparent) {
  const std::string file = make_png({2, 1, 8, gray}, bytes({0, 7, 8}), {{"tRNS", bytes({0, 7})}});
  EXPECT_EQ(pixels_of(picture_of(file)), bytes({255, 8}));
}

TEST(Png, GrayStaysGrayUnlessAColoredBackgroundShows) {
  const std::string file = make_png({2, 1, 8, gray_alpha}, bytes({0, 50, 255, 60, 0}));
  EXPECT_EQ(pixels_of(picture_of(file)), bytes({50, 255}));
  EXPECT_EQ(pixels_of(picture_of(file, {.background = {1, 2, 3}})), bytes({50, 50, 50, 1, 2, 3}));
}

TEST(Png, AGrayPaletteGivesGrayAndAnIndexPastItIsBlack) {
  const PngChunks grays = {{"PLTE", bytes({9, 9, 9, 70, 70, 70})}};
  EXPECT_EQ(pixels_of(picture_of(make_png({3, 1, 8, palette}, bytes({0, 1, 0, 200}), grays))),
            bytes({70, 9, 0}));
  EXPECT_EQ(pixels_of(picture_of(make_png({2, 1, 4, palette}, bytes({0, 0x1F}), grays))),
            bytes({70, 0}));
}

TEST(Png, EveryCutAndEveryFlippedBitInACriticalChunkIsAnError) {
  const std::string file = make_png({2, 1}, bytes({0, 1, 2, 3, 4, 5, 6}));
  for (std::size_t i = 0; i < file.size(); ++i) {
    EXPECT_THROW(picture_of(file.substr(0, i)), FormatError) << i;
    for (int bit = 0; bit < 8; ++bit) {
      std::string flipped = file;
      flipped[i] = static_cast<char>(flipped[i] ^ 1 << bit);
      EXPECT_THROW(picture_of(flipped), FormatError) << i << " " << bit;
    }
  }
}

TEST(Png, FaultsBehindTheCrcAreErrorsOnBothPaths) {
  for (const int depth : {8, 4}) {
    const png::Header header{1, 1, depth, gray};
    std::string bad_checksum = deflated(bytes({0, 1}));
    bad_checksum.back() ^= 1;
    EXPECT_THAT(
        [&] {
          picture_of(png_of_chunks(header, {{"IDAT", bad_checksum}}));
        },
        ThrowsMessage<FormatError>(HasSubstr("checksum")));
    EXPECT_THAT([&] { picture_of(make_png(header, bytes({0}))); },
                ThrowsMessage<FormatError>(HasSubstr("cut short")));
    EXPECT_THAT(
        [&] {
          picture_of(make_png(header, bytes({5, 1})));
        },
        ThrowsMessage<FormatError>(HasSubstr("filter")));
    EXPECT_THROW(picture_of(make_png(header, std::string(1 << 20, 0))), FormatError);
  }
}

TEST(Png, ALittleDataAfterTheLastRowIsAWarningOnBothPaths) {
  for (const int depth : {8, 4}) {
    const Picture picture = picture_of(make_png({1, 1, depth, gray}, bytes({0, 255, 7, 7})));
    EXPECT_EQ(pixels_of(picture), bytes({255}));
    EXPECT_THAT(warnings_of(picture), ElementsAre(HasSubstr("after the last row")));
  }
}

TEST(Png, AFaultInTheStructureIsNamed) {
  const std::string sound = make_png({1, 1, 8, gray}, bytes({0, 1}));
  const std::string chunks = sound.substr(kPngSignature.size());
  const std::vector<std::pair<std::string, std::string>> cases = {
      {sound.substr(0, 4) + sound.substr(5), "transfer as text"},
      {kPngSignature + png_chunk("CgBI", "1234") + chunks, "CgBI variant"},
      {kPngSignature + png_chunk("tEXt", "a\0b"s) + chunks, "IHDR"},
      {png_of_chunks({1, 1}, {}), "no image data"},
      {make_png({1, 1, 3, gray}, bytes({0, 1})), "depth"},
      {make_png({1, 1, 8, palette}, bytes({0, 1})), "PLTE"},
      {make_png({1, 1, 8, gray}, bytes({0, 1}), {{"WHAT", ""}}), "unexpected WHAT"},
      {sound.substr(0, sound.size() - 20), "cut short"}};
  for (const auto& fault : cases) {
    EXPECT_THAT([&] { picture_of(fault.first); },
                ThrowsMessage<FormatError>(HasSubstr(fault.second)));
  }
}

TEST(Png, AllEightOrientationsTurnUpright) {
  // Exif says where row 0 and column 0 belong: 6, say, is "right, top".
  const std::vector<std::string> upright = {"abcdef", "cbafed", "fedcba", "defabc",
                                            "adbecf", "daebfc", "fcebda", "cfbead"};
  for (std::uint8_t orientation = 1; orientation <= 8; ++orientation) {
    const Picture picture = picture_of(
        make_png({3, 2, 8, gray}, "\0abc\0def"s, {{"eXIf", exif_with_orientation(orientation)}}),
        {.decode = {.apply_orientation = true}});
    EXPECT_EQ(pixels_of(picture), upright[orientation - 1]);
    EXPECT_EQ(picture.view.width, orientation < 5 ? 3 : 2);
  }
}

}  // namespace
}  // namespace huffjpeg::imageio
