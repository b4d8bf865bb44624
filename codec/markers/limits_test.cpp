// Files that are small and ask for much, and extreme cases of inspecting, rewriting and damage.
#include "codec/testing/pictures.h"
#include "huffjpeg/encoder.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg::test {
namespace {

Bytes repeated(const Bytes& piece, std::size_t times) {
  Bytes all;
  for (std::size_t i = 0; i < times; ++i) append(all, piece);
  return all;
}

Bytes tiny_table() {
  Bytes table(18);
  table[0] = 3;  // a slot that no scan uses
  table[1] = 1;
  return table;
}

TEST(Limits, AsManyMetadataSegmentsAsTheLimitAllowsCanBeRewritten) {
  const Bytes jpeg =
      inserted(turbo_jpeg(picture(64, 64)), 20, repeated(segment(marker::kCom, {}), 19'999));
  const Bytes smaller = must(optimize(jpeg, {.progressive = true}));
  EXPECT_LT(smaller.size(), jpeg.size());
  EXPECT_EQ(must(probe(smaller)).metadata.comments.size(), 19'999U);
}

TEST(Limits, AFloodOfSegmentsIsRefusedByEveryCallWhereverItStands) {
  const Bytes jpeg = turbo_jpeg(picture(16, 16));
  for (const Bytes& flood : {repeated(segment(marker::kCom, {}), 20'000),
                             repeated(segment(marker::kDri, {0, 0}), 20'000),
                             repeated(segment(marker::kDht, repeated(tiny_table(), 3000)), 7)}) {
    for (const std::size_t at : {std::size_t{2}, jpeg.size() - 2}) {
      const Bytes file = inserted(jpeg, at, flood);
      EXPECT_TRUE(fails(probe(file), ErrorCode::over_limit, "segments"));
      EXPECT_TRUE(fails(decode(file), ErrorCode::over_limit, "segments"));
      EXPECT_TRUE(fails(inspect(file), ErrorCode::over_limit, "segments"));
      EXPECT_TRUE(fails(optimize(file), ErrorCode::over_limit, "segments"));
      EXPECT_TRUE(
          fails(carry_metadata(file, unchanged(16, 16)), ErrorCode::over_limit, "segments"));
    }
  }
  EXPECT_TRUE(decode(inserted(jpeg, 2, repeated(segment(marker::kCom, {}), 19'900))));
}

TEST(Limits, InspectCountsItsListsAgainstTheMemoryLimit) {
  const Bytes file =
      inserted(turbo_jpeg(picture(16, 16)), 2, repeated(segment(marker::kDht, tiny_table()), 1000));
  EXPECT_TRUE(decode(file, {.limits = {.max_memory = 1 << 20}}));
  EXPECT_TRUE(fails(inspect(file, {.max_memory = 1 << 20}), ErrorCode::over_limit, "memory"));
}

// In 32 bits, the bytes of these pictures' pixels or blocks wrap around to next to none.
TEST(Limits, AHugeClaimIsCountedWhole) {
  const Limits limits{.max_pixels = UINT64_MAX, .max_memory = 3'000'000'000};
  for (const bool progressive : {false, true}) {
    const Bytes small =
        turbo_jpeg(picture(16, 16, Content::flat, PixelFormat::gray), {.progressive = progressive});
    const std::size_t sides = find_marker(small, progressive ? marker::kSof2 : marker::kSof0) + 5;
    for (const Bytes& claim : {Bytes{0x80, 0, 0xFF, 0xFF}, Bytes{0xF0, 0, 0xF0, 0}}) {
      const Bytes jpeg = changed(small, sides, claim);
      const auto is_refused = [](const auto& result) {
        return fails(result, ErrorCode::over_limit, "memory");
      };
      EXPECT_TRUE(is_refused(decode(jpeg, {.limits = limits, .format = PixelFormat::rgba})));
      EXPECT_TRUE(is_refused(transform(jpeg, {.rotate = 180}, {.limits = limits})));
      EXPECT_TRUE(is_refused(recompress(jpeg, {.size = {65535, 65535}, .limits = limits})));
    }
  }
}

TEST(Limits, WhatThirtyTwoBitsCannotAddressIsRefused) {
  const Image row = picture(32768, 1, Content::flat, PixelFormat::rgba);
  EXPECT_TRUE(fails(encode({row.pixels.data(), 9, 3, PTRDIFF_MAX / 2}), ErrorCode::bad_argument,
                    "too large"));
  if (sizeof(void*) > 4) GTEST_SKIP() << "the rest would be allocated";
  EXPECT_TRUE(fails(resize(row.view(), {.size = {32768, 32768}}), ErrorCode::out_of_memory, ""));
  EXPECT_TRUE(fails(encode({row.pixels.data(), 32768, 32768, 0, PixelFormat::rgba}),
                    ErrorCode::bad_argument, "too large"));
  for (const Effort effort : {Effort::fast, Effort::balanced}) {
    Encoder encoder({.effort = effort, .progressive = true});
    ASSERT_TRUE(encoder.start(32768, 32768, PixelFormat::rgba));
    EXPECT_TRUE(fails(encoder.write(row.view()), ErrorCode::out_of_memory, ""));
  }
  const Bytes small = turbo_jpeg(picture(16, 16));
  const Bytes jpeg = changed(small, find_marker(small, marker::kSof0) + 5, {0x80, 0, 0x80, 0});
  EXPECT_TRUE(fails(decode(jpeg, {.limits = {UINT64_MAX, UINT64_MAX}}), ErrorCode::over_limit,
                    "2147483647"));
}

TEST(Inspect, UsesAccountForEveryBitOfAProgressiveFile) {
  const Bytes jpeg = turbo_jpeg(
      picture(200, 100), {.scans = {{{0, 1, 2}, 0, 0}, {{0}, 1, 63}, {{1}, 1, 63}, {{2}, 1, 63}}});
  const Structure structure = must(inspect(jpeg));
  std::uint64_t bits = 0;
  for (const auto& [ac, slot, table, uses] : structure.huffman_tables) {
    const auto codes = huffman::dht_codes(table);
    for (std::size_t i = 0; i < codes.size(); ++i) {
      const int symbol = table.symbols[i];
      const int extra = symbol % 16 == 0 && symbol != 0xF0 ? symbol / 16 : symbol % 16;
      bits += uses[symbol] * (codes[i].length + extra);
    }
  }
  std::uint64_t bytes = 0;
  for (const Structure::Part& part : structure.parts) {
    if (part.name != "SOS") continue;
    const ByteSpan data =
        ByteSpan(jpeg).subspan(part.offset, part.size).subspan(2 + read16(&jpeg[part.offset + 2]));
    bytes += data.size() - std::ranges::count(data, 0xFF);
  }
  EXPECT_LE(bits, 8 * bytes);
  EXPECT_GE(bits + 4 * 7, 8 * bytes);  // each scan may end in seven bits of padding
}

// Two gray blocks with DC values of 2000 and -2000, each in a restart interval of its own.
TEST(Optimize, NeverWritesADcDifferenceOfTwelveBits) {
  Bytes jpeg = turbo_jpeg(picture(16, 8, Content::flat, PixelFormat::gray),
                          {.quality = 100, .restart_interval = 1});
  jpeg.resize(end_of_segment(jpeg, marker::kSos));
  // T.81 tables K.3 and K.5: size 11 is 111111110, and the end of a block 1010.
  append(jpeg,
         Bytes{0xFF, 0, 0x7D, 0x0A, 0xFF, marker::kRst0, 0xFF, 0, 0x02, 0xFA, 0xFF, marker::kEoi});
  ASSERT_EQ(must(inspect(jpeg)).huffman_tables[0].uses[11], 2U);
  for (const bool progressive : {false, true}) {
    EXPECT_EQ(must(optimize(jpeg, {.progressive = progressive})), jpeg);
  }
  EXPECT_TRUE(fails(transform(jpeg, {.rotate = 180}), ErrorCode::corrupt, "DC values"));
}

TEST(Damage, AnOverstatedHeightLeavesTheRowsThatAreThereSound) {
  for (const bool progressive : {false, true}) {
    for (const int interval : {0, 5, 12}) {
      const Bytes jpeg =
          turbo_jpeg(picture(192, 128), {.restart_interval = interval, .progressive = progressive});
      const std::size_t header = find_marker(jpeg, progressive ? marker::kSof2 : marker::kSof0);
      const Decoded decoded = must(decode(changed(jpeg, header + 5, {5, 0})));
      EXPECT_TRUE(decoded.damaged);
      EXPECT_EQ(decoded.sound_rows, 127) << progressive << " " << interval;
      EXPECT_TRUE(same_pixels(crop(decoded.image, {0, 0, 192, 127}),
                              crop(turbo_pixels(jpeg), {0, 0, 192, 127})));
    }
  }
}

}  // namespace
}  // namespace huffjpeg::test
