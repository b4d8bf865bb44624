#include <random>

#include "codec/testing/pictures.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg::test {
namespace {

::testing::AssertionResult same_rows(const Image& a, const Image& b, int first, int end) {
  const Rect rows{0, first, a.width, end - first};
  return same_pixels(crop(a, rows), crop(b, rows));
}

TEST(Damage, EveryPrefixGivesAnErrorOrAPictureWhoseSoundRowsAreRight) {
  for (const int kind : {0, 1, 2, 3}) {
    const Bytes jpeg = turbo_jpeg(picture(40, 70),
                                  {.restart_interval = kind / 2 * 2, .progressive = kind % 2 == 1});
    const Image whole = turbo_pixels(jpeg);
    const std::size_t data = end_of_segment(jpeg, marker::kSos);
    int most_sound_rows = 0;
    for (std::size_t size = 0; size < jpeg.size() - 2; ++size) {
      const Bytes prefix = erased(jpeg, size, jpeg.size());
      const Result<Decoded> result = decode(prefix);
      if (size <= data) {
        ASSERT_TRUE(fails(result, size < 2 ? ErrorCode::not_jpeg : ErrorCode::truncated, ""))
            << size;
        continue;
      }
      const Decoded decoded = must(result);
      ASSERT_TRUE(decoded.damaged) << kind << " " << size;
      ASSERT_FALSE(decoded.warnings.empty());
      ASSERT_TRUE(same_rows(decoded.image, whole, 0, decoded.sound_rows)) << kind << " " << size;
      ASSERT_TRUE(fails(decode(prefix, {.strict = true}), ErrorCode::truncated, "cut off"))
          << kind << " " << size;
      most_sound_rows = std::max(most_sound_rows, decoded.sound_rows);
    }
    EXPECT_EQ(most_sound_rows, 63);
  }
}

class DamagedInterval : public ::testing::Test {
 protected:
  // Ten rows of MCUs, each an interval. Marker n ends row n.
  const Bytes jpeg = turbo_jpeg(picture(160, 160), {.restart_interval = 10});
  const std::size_t row3 = find_marker(jpeg, marker::kRst0 + 2) + 2;
  const std::size_t row4 = find_marker(jpeg, marker::kRst0 + 3) + 2;

  void expect_only_rows_lost(const Bytes& broken, int first_mcu_row, int end_mcu_row) {
    const Image whole = turbo_pixels(jpeg);
    const Decoded decoded = must(decode(broken));
    EXPECT_TRUE(decoded.damaged);
    EXPECT_EQ(decoded.sound_rows, std::max(16 * first_mcu_row - 1, 0));
    EXPECT_TRUE(same_rows(decoded.image, whole, 0, decoded.sound_rows));
    EXPECT_TRUE(same_rows(decoded.image, whole, 16 * end_mcu_row + 1, 160));
    EXPECT_TRUE(same_pixels(must(decode_streamed(broken, 1)).image, decoded.image));
    EXPECT_TRUE(fails(decode(broken, {.strict = true}), ErrorCode::corrupt, "corrupt"));
  }
};

TEST_F(DamagedInterval, InvalidCodesCostOnlyIt) {
  expect_only_rows_lost(changed(jpeg, row3 + 50, {0xFF, 0, 0xFF, 0, 0xFF, 0, 0xFF, 0}), 3, 4);
}

TEST_F(DamagedInterval, MissingBytesCostOnlyIt) {
  expect_only_rows_lost(erased(jpeg, row3 + 50, row4 - 50), 3, 4);
}

TEST_F(DamagedInterval, AnyFalseMarkerCostsOnlyIt) {
  for (const std::uint8_t code : Bytes{0x17, 0xC0, 0xC4, 0xD6, 0xD8, 0xD9, 0xDA, 0xE1}) {
    SCOPED_TRACE(int{code});
    expect_only_rows_lost(changed(jpeg, row3 + 50, {0xFF, code}), 3, 4);
  }
}

TEST_F(DamagedInterval, AFalseMarkerBeforeAnyDataCostsOnlyTheFirst) {
  const Bytes broken = changed(jpeg, end_of_segment(jpeg, marker::kSos), {0xFF, 0x17});
  expect_only_rows_lost(broken, 0, 1);
  EXPECT_EQ(must(inspect(broken)).parts.back().name, "EOI");
}

TEST_F(DamagedInterval, LostMarkersDoNotShiftThePicture) {
  expect_only_rows_lost(erased(jpeg, row3 - 2, row4 - 2), 3, 4);
  expect_only_rows_lost(erased(jpeg, row3 + 50, find_marker(jpeg, marker::kRst0 + 6)), 3, 7);
}

TEST(Damage, ChangedBytesThatShiftThePictureAreMostlyNoticed) {
  const Bytes jpeg = turbo_jpeg(picture(160, 160));
  const Image whole = turbo_pixels(jpeg);
  const std::size_t data = end_of_segment(jpeg, marker::kSos);
  std::mt19937 random(1);
  int noticed = 0;
  for (int trial = 0; trial < 100; ++trial) {
    Bytes junk(200);
    for (std::uint8_t& byte : junk) byte = static_cast<std::uint8_t>(random() % 255);
    noticed += must(decode(changed(jpeg, data + random() % 4000, junk))).damaged ? 1 : 0;
  }
  EXPECT_GE(noticed, 90);
}

TEST(Damage, ZeroedOrMissingStretchesAreNoticedAndNotCalledSound) {
  for (const int interval : {0, 30}) {
    const Bytes jpeg = turbo_jpeg(picture(480, 320), {.restart_interval = interval});
    const Image whole = turbo_pixels(jpeg);
    for (std::size_t at = 4096; at + 5000 < jpeg.size(); at += 4096) {
      for (const Bytes& broken : {changed(jpeg, at, Bytes(4096)), erased(jpeg, at, at + 4096),
                                  changed(jpeg, at, Bytes(jpeg.size() - at))}) {
        const Decoded decoded = must(decode(broken));
        EXPECT_TRUE(decoded.damaged) << interval << " " << at;
        if (interval != 0) {
          EXPECT_TRUE(same_rows(decoded.image, whole, 0, decoded.sound_rows)) << at;
        }
      }
    }
  }
}

TEST(Damage, AFileOfNothingButStartMarkersIsRefused) {
  Bytes file = {0xFF, marker::kSoi};
  for (int i = 0; i < 300000; ++i) file.insert(file.end(), {0, 0xFF, marker::kSoi});
  EXPECT_TRUE(fails(probe(file), ErrorCode::truncated, "first scan"));
}

TEST(Damage, AMissingFirstPassIsDamage) {
  const Bytes jpeg = turbo_jpeg(picture(64, 64), {.progressive = true});
  const Decoded decoded = must(
      decode(erased(jpeg, find_marker(jpeg, marker::kSos, 2), find_marker(jpeg, marker::kDht, 4))));
  EXPECT_TRUE(decoded.damaged);
  EXPECT_EQ(decoded.sound_rows, 0);
}

TEST(Damage, ABrokenLaterScanLeavesTheCoarsePicture) {
  const Image image = picture(64, 64);
  const Bytes jpeg = turbo_jpeg(image, {.progressive = true});
  const Decoded decoded = must(decode(changed(jpeg, find_marker(jpeg, marker::kSos, 5) + 7, {70})));
  EXPECT_TRUE(decoded.damaged);
  EXPECT_EQ(decoded.sound_rows, 0);
  EXPECT_GT(psnr(decoded.image, image), 20);
}

TEST(Damage, AMissingComponentIsDamage) {
  const Bytes jpeg = turbo_jpeg(picture(64, 64), {.scans = {{{0}}, {{1}}, {{2}}}});
  EXPECT_TRUE(
      must(decode(erased(jpeg, find_marker(jpeg, marker::kSos, 2), jpeg.size() - 2))).damaged);
}

}  // namespace
}  // namespace huffjpeg::test
