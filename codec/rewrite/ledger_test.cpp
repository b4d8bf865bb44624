// A rewrite goes ahead only if every byte of coded data was accounted for.
#include <random>

#include "codec/testing/mishaps.h"
#include "codec/testing/photos.h"
#include "codec/testing/pictures.h"

namespace huffjpeg::test {
namespace {

using namespace marker;

const std::vector<turbo::EncodeSettings> kKinds = {
    {},
    {.restart_interval = 2, .optimize = true},
    {.sampling = {{1, 1}}, .scans = {{{0}}, {{1}}, {{2}}}},
    {.progressive = true},
    {.restart_interval = 4, .progressive = true},
    {.scans = {{{0, 1, 2}, 0, 0}, {{1}, 1, 63}, {{2}, 1, 63}, {{0}, 1, 5}, {{0}, 6, 63}}},
    {.arithmetic = true},
    {.restart_interval = 3, .arithmetic = true},
    {.restart_interval = 5, .progressive = true, .arithmetic = true}};

std::size_t height_field(const Bytes& jpeg) {
  std::size_t at = 2;
  while (jpeg[at + 1] >= kSoi || jpeg[at + 1] == kDht) at += 2 + read16(&jpeg[at + 2]);
  return at + 5;
}

std::size_t last_scan(const Bytes& jpeg) { return as_text(jpeg).rfind("\xFF\xDA"); }

Bytes junk(std::size_t size) {
  std::mt19937 random(1);
  Bytes bytes(size);
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(1 + random() % 254);
  return bytes;
}

::testing::AssertionResult is_refused(const Bytes& jpeg, const std::string& words = "") {
  for (const auto& result : {optimize(jpeg), optimize(jpeg, {.progressive = true, .strip = true}),
                             transform(jpeg, {.rotate = 90, .trim = true})}) {
    if (auto failed = fails(result, ErrorCode::corrupt, words); !failed) return failed;
  }
  return ::testing::AssertionSuccess();
}

class EachKind : public ::testing::TestWithParam<turbo::EncodeSettings> {
 protected:
  RewriteOptions some_options() {
    return {.progressive = random() % 4 == 0,
            .strip = random() % 2 == 0,
            .limits = {.max_pixels = 1 << 16},
            .huffman = random() % 2 == 0};
  }

  std::mt19937 random{1};
};
INSTANTIATE_TEST_SUITE_P(Ledger, EachKind, ::testing::ValuesIn(kKinds));

TEST_P(EachKind, NoWrongBitInAMarkerOrAHeaderLosesData) {
  const Bytes jpeg = turbo_jpeg(picture(61, 76), GetParam());
  const auto undamaged = turbo::decode(jpeg);
  int rewritten = 0;
  for (const std::size_t offset : Anatomy(jpeg).header_bytes) {
    for (int bit = 0; bit < 8; ++bit) {
      const Bytes damaged = with_bit_flipped(jpeg, offset, bit);
      EXPECT_STREQ(what_a_rewrite_breaks(damaged, undamaged, some_options()), nullptr)
          << "bit " << bit << " of byte " << offset;
      rewritten += bit == 0 && optimize(damaged, some_options()) ? 1 : 0;
    }
  }
  EXPECT_GT(rewritten, 100);  // a wrong step of a table, for one, costs no coded data
}

TEST_P(EachKind, IntervalsThatAreRepeatedOrDroppedLoseNoDataAndShowNoWrongPicture) {
  turbo::EncodeSettings settings = GetParam();
  settings.restart_interval = 2;
  const Bytes jpeg = turbo_jpeg(picture(61, 108), settings);
  const auto undamaged = turbo::decode(jpeg);
  const std::vector<std::size_t> restarts = Anatomy(jpeg).restarts;
  for (std::size_t first = 0; first < restarts.size(); first += 1 + random() % (1 + first / 8)) {
    for (std::size_t end = first + 1; end < std::min(first + 11, restarts.size()); ++end) {
      for (const int times : {0, 2, 3}) {
        const std::size_t past = 2 * (random() % 2);  // each marker goes with either neighbor
        const Bytes damaged =
            with_stretch(jpeg, restarts[first] + past, restarts[end] + past, times);
        SCOPED_TRACE(::testing::Message() << first << " to " << end << ", " << times << " times");
        EXPECT_STREQ(what_a_rewrite_breaks(damaged, undamaged, some_options()), nullptr);
        if (const auto sound = decode(damaged, {.strict = true}); sound && times > 0) {
          const Result<turbo::Decoded> ours = turbo::Decoded{sound->image};
          EXPECT_TRUE(shows_the_same(ours, undamaged) ||
                      shows_the_same(ours, turbo::decode(damaged)));
        }
      }
    }
  }
}

TEST_P(EachKind, RowsBelowAWrongHeightAreNotDropped) {
  for (const int width : {16, 200}) {
    const Bytes jpeg = turbo_jpeg(picture(width, 160), GetParam());
    for (const std::uint8_t height : Bytes{16, 32, 128, 144})
      EXPECT_TRUE(is_refused(changed(jpeg, height_field(jpeg), {0, height}))) << int{height};
  }
}

TEST(Ledger, RowsBelowAWrongHeightGetAWarningWithRestartMarkersToo) {
  const Bytes jpeg = turbo_jpeg(picture(64, 160), {.restart_interval = 4});
  const Bytes halved = changed(jpeg, height_field(jpeg), {0, 80});
  const Decoded decoded = must(decode(halved));
  EXPECT_FALSE(decoded.damaged);
  EXPECT_EQ(std::ranges::count(codes_of(decoded.warnings), WarningCode::hidden_rows), 1);
  EXPECT_TRUE(is_refused(halved, "more rows"));
}

TEST(Ledger, AScanWhoseMarkerIsBrokenIsNotJunkHoweverSmall) {
  for (const Content content : {Content::photo, Content::flat}) {
    const Bytes jpeg = turbo_jpeg(picture(64, 64, content), {.progressive = true});
    for (const Bytes& marker :
         {Bytes{0x7F, kSos}, Bytes{0xFF, 0x5A}, Bytes{0xFF, 0xFA}, Bytes{0, 0}})
      EXPECT_TRUE(is_refused(changed(jpeg, last_scan(jpeg), marker), "could lose"));
    EXPECT_TRUE(is_refused(inserted(jpeg, last_scan(jpeg), {0xFF, kEoi}), "scan that is not used"));
  }
}

TEST(Ledger, AThumbnailIsNotRewrittenInPlaceOfThePhotographAroundIt) {
  const Bytes jpeg = bytes_of(photo(96, 64, app(1, "Exif" + photo(16, 16))));
  const Bytes headless = changed(jpeg, 0, {0xFF, 0x58});
  ASSERT_EQ(must(probe(headless)).width, 16);
  EXPECT_TRUE(is_refused(headless, "scan that is not used"));
}

TEST(Ledger, JunkIsPaddingOnlyIfThereIsLittleOfIt) {
  const Bytes jpeg = turbo_jpeg(picture(83, 53), {.restart_interval = 2});
  const auto with_junk = [&](int code, const Bytes& bytes) {
    return inserted(jpeg, find_marker(jpeg, code), bytes);
  };
  for (const auto& [code, most] : {std::pair(kDqt, 512), {kRst0 + 2, 32}, {kEoi, 512}}) {
    for (const Bytes& padding : {junk(1), junk(most), Bytes(5000), Bytes(5000, 0xFF)}) {
      for (const bool strip : {false, true}) {
        const Bytes output = must(optimize(with_junk(code, padding), {.strip = strip}));
        EXPECT_LT(output.size(), with_junk(code, padding).size());
        EXPECT_TRUE(same_pixels(turbo_pixels(output), turbo_pixels(jpeg)));
      }
    }
    EXPECT_TRUE(is_refused(with_junk(code, junk(most + 1)), "more than padding"));
  }
  EXPECT_TRUE(is_refused(with_junk(kRst0, {0xFF, 0xFA, 1}), "marker stands inside"));
}

TEST(Ledger, MoreThanALittleJunkBeforeTheEndIsKeptAfterIt) {
  const Bytes jpeg = turbo_jpeg(picture(83, 53));
  const Bytes output = must(optimize(inserted(jpeg, jpeg.size() - 2, junk(100))));
  EXPECT_NE(as_text(output).find(as_text(junk(100))), std::string_view::npos);
}

TEST(Ledger, AProgressionThatStopsEarlyStaysAsLibjpegShowsIt) {
  const Bytes jpeg = turbo_jpeg(picture(64, 64), {.progressive = true});
  const Bytes early = erased(jpeg, find_marker(jpeg, kDht, 3), jpeg.size() - 2);
  EXPECT_TRUE(same_pixels(turbo_pixels(must(optimize(early))), turbo_pixels(early)));
}

}  // namespace
}  // namespace huffjpeg::test
