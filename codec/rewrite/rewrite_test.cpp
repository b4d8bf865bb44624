
#include <algorithm>
#include <numeric>

#include "codec/testing/deep_files.h"
#include "codec/testing/pictures.h"
#include "huffjpeg/inspect.h"
#include "huffman/each_target.h"

namespace huffjpeg::test {
namespace {

bool ends_with(const Bytes& bytes, const Bytes& end) {
  return bytes.size() >= end.size() && std::equal(end.rbegin(), end.rend(), bytes.rbegin());
}

Bytes with_orientation(const Image& image, int tag) {
  Metadata metadata{.icc = {1, 2, 3}, .comments = {"note"}};
  EXPECT_TRUE(metadata.set_orientation(tag));
  return must(encode(image.view(), {.effort = Effort::fast, .metadata = metadata}));
}

TEST(Optimize, KeepsEveryPixelAndBeatsTheReference) {
  const Image image = picture(301, 203);
  for (const auto& sampling :
       std::vector<std::vector<Sampling>>{{{1, 1}}, {{2, 2}}, {{2, 2}, {2, 1}, {1, 2}}}) {
    const Bytes jpeg = turbo_jpeg(image, {.sampling = sampling, .restart_interval = 4});
    for (const bool progressive : {false, true}) {
      const Bytes smaller = must(optimize(jpeg, {.progressive = progressive}));
      EXPECT_TRUE(same_pixels(turbo_pixels(smaller), turbo_pixels(jpeg)));
      EXPECT_LE(
          smaller.size(),
          turbo_jpeg(image, {.sampling = sampling, .optimize = true, .progressive = progressive})
              .size());
      EXPECT_EQ(must(optimize(smaller, {.progressive = progressive})), smaller);
    }
  }
}

// A transform that moves nothing still goes through blocks.
TEST(Optimize, RecodingTokensGivesTheBytesThatBlocksGive) {
  for (const Content content : {Content::photo, Content::noise}) {
    for (const Size size : {Size{1, 1}, Size{33, 17}, Size{320, 200}, Size{645, 483}}) {
      for (const Sampling sampling : {Sampling{1, 1}, Sampling{2, 2}, Sampling{4, 2}}) {
        for (const int restart_interval : {0, 3}) {
          Bytes jpeg = turbo_jpeg(picture(size.width + 7, size.height + 7, content),
                                  {.sampling = {sampling}, .restart_interval = restart_interval});
          // A smaller frame over the same MCUs leaves detail in the blocks that pad them.
          const std::size_t frame = find_marker(jpeg, marker::kSof0);
          for (const auto& [at, mcu] :
               {std::pair{5, 8 * sampling.vertical}, {7, 8 * sampling.horizontal}}) {
            const int side = (jpeg[frame + at] * 256 + jpeg[frame + at + 1] - 1) / mcu * mcu + 1;
            jpeg[frame + at] = static_cast<std::uint8_t>(side / 256);
            jpeg[frame + at + 1] = static_cast<std::uint8_t>(side);
          }
          const Bytes expected = must(transform(jpeg, {}, {.strip = true}));
          const auto check = [&](int threads) {
            EXPECT_TRUE(must(optimize(jpeg, {.strip = true, .threads = threads})) == expected)
                << size.width << " " << sampling.horizontal << " " << restart_interval;
          };
          size.width == 320 ? for_each_target([&] { check(1); }) : check(2);
        }
      }
    }
  }
}

TEST(Optimize, NeverLosesToTheReferenceByChanceStuffing) {
  for (int width = 600; width < 620; ++width) {
    const Image image = picture(width, 300);
    EXPECT_LT(must(optimize(turbo_jpeg(image))).size(),
              turbo_jpeg(image, {.optimize = true}).size());
  }
}

// Beyond a megabyte, the codes that it loses to are written in a pass of their own.
TEST(Optimize, TakesTheShorterCodesInALargeFileToo) {
  int ties = 0;
  for (int width = 720; width < 726; ++width) {
    const Bytes jpeg =
        turbo_jpeg(picture(width, 400, Content::noise), {.quality = 100, .sampling = {{1, 1}}});
    ASSERT_GT(jpeg.size(), 1U << 20);
    const Bytes ours = must(optimize(jpeg, {.strip = true}));
    EXPECT_TRUE(ours == must(transform(jpeg, {}, {.strip = true})));
    const auto scan_size = [](const Bytes& file) {
      return file.size() - find_marker(file, marker::kSos);
    };
    const Bytes theirs = turbo_jpeg(picture(width, 400, Content::noise),
                                    {.quality = 100, .sampling = {{1, 1}}, .optimize = true});
    ties += scan_size(ours) == scan_size(theirs) ? 1 : 0;
    if (ties > 0) break;
  }
  EXPECT_GT(ties, 0);
}

TEST(Optimize, NeverGivesALargerFile) {
  const Bytes tiny = turbo_jpeg(picture(8, 8), {.optimize = true});
  EXPECT_LE(must(optimize(tiny, {.progressive = true})).size(), tiny.size());
}

TEST(Optimize, SplitsAnMcuThatIsTooLargeForOneScan) {
  const Bytes jpeg =
      turbo_jpeg(picture(100, 90), {.sampling = {{4, 4}}, .scans = {{{0}}, {{1}}, {{2}}}});
  for (const bool progressive : {false, true}) {
    EXPECT_TRUE(same_pixels(turbo_pixels(must(optimize(jpeg, {.progressive = progressive}))),
                            turbo_pixels(jpeg)));
  }
}

TEST(Optimize, KeepsMetadataAndTrailerUnlessToldToStrip) {
  const Bytes trailer = bytes_of("a video \xFF\xD9 follows \xFF\xD8\xFF");
  const Bytes jpeg = with_orientation(picture(64, 48), 6);
  for (const std::size_t image_end : {jpeg.size(), jpeg.size() - 2}) {
    const Bytes file = inserted(erased(jpeg, image_end, jpeg.size()), image_end, trailer);
    const Bytes kept = must(optimize(file));
    EXPECT_LT(kept.size(), file.size());
    EXPECT_TRUE(ends_with(kept, inserted(trailer, 0, {0xFF, marker::kEoi})));
    EXPECT_EQ(must(probe(kept)).metadata.comments.size(), 1U);

    const Bytes stripped = must(optimize(file, {.strip = true}));
    const Metadata metadata = must(probe(stripped, kAsStored)).metadata;
    EXPECT_TRUE(ends_with(stripped, {0xFF, marker::kEoi}));
    EXPECT_TRUE(metadata.comments.empty());
    EXPECT_EQ(metadata.icc, (Bytes{1, 2, 3}));
    EXPECT_EQ(metadata.orientation(), 6);
  }
}

TEST(Optimize, AMultiPictureIndexStillFindsTheSecondPicture) {
  Bytes index = {'M', 'P', 'F', 0, 'M', 'M', 0,  42, 0, 0, 0,  8, 0, 1, 0xB0,
                 2,   0,   7,   0, 0,   0,   32, 0,  0, 0, 26, 0, 0, 0, 0};
  index.resize(index.size() + 32);
  Bytes jpeg = inserted(turbo_jpeg(picture(64, 48)), 2, segment(marker::kApp0 + 2, index));
  constexpr std::size_t kTiff = 10;
  constexpr std::size_t kSecondOffset = kTiff + 26 + 16 + 10;  // its low 16 bits
  Bytes distance;
  append16(distance, static_cast<int>(jpeg.size() - kTiff));
  const Bytes second = turbo_jpeg(picture(8, 8));
  const Bytes out =
      must(optimize(inserted(changed(jpeg, kSecondOffset, distance), jpeg.size(), second)));
  EXPECT_EQ(erased(out, 0, kTiff + read16(&out[kSecondOffset])), second);
  EXPECT_EQ(read16(&out[kTiff + 26 + 6]), out.size() - second.size());
  EXPECT_LT(out.size(), jpeg.size() + second.size());
}

TEST(Rewriting, RefusesToDropRowsThatTheHeaderHides) {
  const Bytes jpeg = turbo_jpeg(picture(200, 160));
  const Bytes halved = changed(jpeg, find_marker(jpeg, marker::kSof0) + 5, {0, 80});
  EXPECT_FALSE(must(decode(halved)).damaged);
  EXPECT_TRUE(fails(optimize(halved), ErrorCode::corrupt, "more rows"));
}

TEST(Transform, ResetsTheOrientationInXmpToo) {
  Metadata metadata{.xmp = "<a tiff:Orientation='6'/>"};
  ASSERT_TRUE(metadata.set_orientation(6));
  const Bytes jpeg = must(encode(picture(16, 16).view(), {.metadata = metadata}));
  EXPECT_EQ(must(probe(must(transform(jpeg, {.auto_orient = true})), kAsStored)).metadata.xmp,
            "<a tiff:Orientation='1'/>");
}

TEST(Rewriting, RefusesADamagedFile) {
  const Bytes jpeg = turbo_jpeg(picture(64, 48));
  const Bytes cut = erased(jpeg, jpeg.size() - 100, jpeg.size());
  EXPECT_TRUE(fails(optimize(cut), ErrorCode::truncated, "cut off"));
  EXPECT_TRUE(fails(transform(cut, {.rotate = 90}), ErrorCode::truncated, "cut off"));
}

// The inverse DCT rounds columns first and halves upwards, so turned pixels may differ by a level.
TEST(Transform, AppliesEachOrientationAndResetsTheTag) {
  for (int tag = 1; tag <= 8; ++tag) {
    const Bytes jpeg = with_orientation(picture(96, 48), tag);
    const Bytes turned = must(transform(jpeg, {.auto_orient = true}));
    EXPECT_GT(psnr(turbo_pixels(turned), upright(turbo_pixels(jpeg), tag)), 50) << tag;
    EXPECT_EQ(must(probe(turned, kAsStored)).metadata.orientation(), 1);
  }
}

TEST(Transform, StepsApplyInOrderAndLoseNothing) {
  const Bytes jpeg = turbo_jpeg(picture(96, 48), {.sampling = {{2, 1}}});
  const Image pixels = turbo_pixels(jpeg);
  const Bytes turned =
      must(transform(jpeg, {.rotate = 90, .flip_vertical = true, .crop = Rect{8, 32, 30, 21}}));
  EXPECT_GT(psnr(turbo_pixels(turned), crop(upright(upright(pixels, 6), 4), {8, 32, 30, 21})), 40);
  EXPECT_TRUE(same_pixels(
      turbo_pixels(must(transform(must(transform(jpeg, {.rotate = 90})), {.rotate = 270}))),
      pixels));
}

TEST(Transform, PartialBlocksAreAnErrorUnlessTrimmed) {
  const Bytes jpeg = turbo_jpeg(picture(70, 48), {.sampling = {{1, 1}}});
  EXPECT_TRUE(fails(transform(jpeg, {.flip_horizontal = true}), ErrorCode::bad_argument, "trim"));
  EXPECT_TRUE(transform(jpeg, {.rotate = 90}));
  const Bytes trimmed = must(transform(jpeg, {.flip_horizontal = true, .trim = true}));
  EXPECT_GT(psnr(turbo_pixels(trimmed), upright(crop(turbo_pixels(jpeg), {0, 0, 64, 48}), 2)), 50);
  EXPECT_TRUE(
      fails(transform(jpeg, {.crop = Rect{9, 3, 10, 10}}), ErrorCode::bad_argument, "11x13+8+0"));
  EXPECT_TRUE(fails(transform(jpeg, {.rotate = 45}), ErrorCode::bad_argument, "90"));
}

TEST(Transform, ACropIsOfThePictureAsItIsSeenEvenWhereAMirrorHasMovedTheGrid) {
  const Bytes jpeg = with_exif_orientation(turbo_jpeg(picture(96, 56)), 6);
  const Image seen = upright(turbo_pixels(jpeg), 6);  // its grid starts 8 pixels from the left
  const auto shows = [&](const Transform& steps, const Rect& part) {
    return psnr(must(decode(must(transform(jpeg, steps)))).image, crop(seen, part));
  };
  EXPECT_GT(shows({.crop = Rect{24, 16, 32, 48}}, {24, 16, 32, 48}), 40);
  EXPECT_GT(shows({.crop = Rect{0, 16, 40, 48}, .trim = true}, {8, 16, 32, 48}), 40);
  const auto refused = transform(jpeg, {.crop = Rect{16, 16, 32, 48}});
  EXPECT_TRUE(fails(refused, ErrorCode::bad_argument, "40x48+8+16"));
  EXPECT_EQ(refused.error().remedy, Remedy::trim);
}

TEST(Transform, BlocksThatACropCutsKeepNothingOfTheHiddenPartAndAllOthersStayExact) {
  for (const int precision : {8, 12}) {
    Image image{64, 64, PixelFormat::rgb, Bytes(3 * 64 * 64, 200)};
    for (int i = 0; i < 64 * 64; ++i) {
      if (i % 64 >= 38 || i / 64 >= 50)
        image.pixels[3 * i + 1] = i % 3 == 0 ? 0 : 60;  // to be hidden
      if (i % 64 < 24) image.pixels[3 * i] = static_cast<std::uint8_t>(i * 7);
    }
    const Bytes plain = turbo_jpeg(image, {.quality = 98});
    const Bytes jpeg = precision == 8 ? plain : as_12_bit(plain);
    std::vector<Warning> heard;
    const Bytes cropped =
        must(transform(jpeg, {.crop = Rect{0, 0, 38, 50}},
                       {.on_warning = [&](const Warning& w) { heard.push_back(w); }}));
    EXPECT_EQ(codes_of(heard), std::vector{WarningCode::converted});
    const int frame = precision == 8 ? marker::kSof0 : marker::kSof1;
    const Image uncovered =
        must(decode(changed(cropped, find_marker(cropped, frame) + 5, {0, 64, 0, 48}))).image;
    for (int i = 0; i < 48 * 64; ++i) {
      if (i % 48 < 32) continue;
      ASSERT_GT(uncovered.pixels[3 * i + 1], 170) << i % 48 << "," << i / 48;
    }
    const Rect untouched{0, 0, 30, 46};
    EXPECT_TRUE(same_pixels(crop(uncovered, untouched), crop(must(decode(jpeg)).image, untouched)));
  }
}

TEST(Inspect, PartsCoverTheFileAndUsesAccountForTheCodedBits) {
  for (const bool progressive : {false, true}) {
    const Bytes plain = turbo_jpeg(picture(200, 100), {.quality = 50, .progressive = progressive});
    const Bytes jpeg =
        inserted(inserted(plain, plain.size(), {1, 2, 3}), find_marker(plain, marker::kDqt), {7});
    const Structure structure = must(inspect(jpeg));
    std::size_t offset = 0;
    for (const Structure::Part& part : structure.parts) {
      EXPECT_EQ(part.offset, offset);
      offset += part.size;
    }
    EXPECT_EQ(offset, jpeg.size());
    EXPECT_EQ(structure.parts[2].name, "junk");
    EXPECT_EQ(structure.parts.back().name, "trailer");
    EXPECT_EQ(structure.info.quantization[0][2], 10);  // T.81 table K.1

    const auto& dc = structure.huffman_tables[0].uses;
    EXPECT_EQ(std::accumulate(dc.begin(), dc.end(), std::uint64_t{0}), 13U * 7 * 4);
    if (progressive) continue;
    std::uint64_t bits = 0;
    for (const auto& [ac, slot, table, uses] : structure.huffman_tables) {
      const auto codes = huffman::dht_codes(table);
      for (std::size_t i = 0; i < codes.size(); ++i)
        bits += uses[table.symbols[i]] * (codes[i].length + table.symbols[i] % 16);
    }
    const Bytes data = erased(erased(plain, plain.size() - 2, plain.size()), 0,
                              end_of_segment(plain, marker::kSos));
    EXPECT_EQ((bits + 7) / 8, data.size() - std::ranges::count(data, 0xFF));
  }
}

}  // namespace
}  // namespace huffjpeg::test
