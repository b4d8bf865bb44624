// The two short cuts through a progressive file: the relay, and passing over unseen detail. Neither
// may change a result. Reading by rows never takes the relay, and a strict decode skips nothing.
#include <random>

#include "codec/decode/scan_relay.h"
#include "codec/markers/outline.h"
#include "codec/testing/pictures.h"

namespace huffjpeg::test {
namespace {

Bytes progressive(int restart_interval = 0) {
  return turbo_jpeg(picture(515, 397), {.restart_interval = restart_interval, .progressive = true});
}

bool relay_finishes(const Bytes& jpeg, int threads) {
  const Outline outline(jpeg);
  BlockStore store;
  store.prepare(outline.markers.frame(), outline.markers.frame().strips);
  ScanRelay relay;
  ThreadPool pool(threads);
  if (!relay.plan(jpeg, outline.markers.frame(), {}, {}, store)) return false;
  ScanRelay::Race advance = ScanRelay::Race::running;
  while (advance == ScanRelay::Race::running) advance = relay.advance(pool);
  return advance == ScanRelay::Race::finished;
}

TEST(Relay, FinishesASoundFileAndNoOther) {
  for (const int threads : {1, 2, 16}) {
    EXPECT_TRUE(relay_finishes(progressive(), threads));
    EXPECT_TRUE(relay_finishes(progressive(7), threads));
  }
  const Bytes jpeg = progressive();
  const std::size_t third_scan = find_marker(jpeg, marker::kSos, 2);
  EXPECT_FALSE(relay_finishes(erased(jpeg, third_scan - 900, third_scan - 300), 2));
  EXPECT_FALSE(relay_finishes(erased(jpeg, jpeg.size() - 500, jpeg.size()), 2));
}

TEST(Relay, ADamagedFileGivesWhatItGivesScanByScan) {
  std::mt19937 random(1);
  int damaged = 0;
  for (int trial = 0; trial < 40; ++trial) {
    Bytes jpeg = progressive(trial % 2 * 20);
    const std::size_t at = 400 + random() % (jpeg.size() - 1000);
    const auto byte = static_cast<std::uint8_t>(random());
    if (trial % 3 == 0) jpeg[at] = byte;
    if (trial % 3 == 1) jpeg = erased(jpeg, at, at + random() % 500);
    if (trial % 3 == 2) jpeg = inserted(jpeg, at, {0xFF, byte});
    const Decoded expected = must(decode_streamed(jpeg, 5000));
    double reached = 0;
    const auto never_falls = [&](double share) { return std::exchange(reached, share) <= share; };
    const Decoded decoded = must(decode(jpeg, {.threads = 3, .progress = never_falls}));
    ASSERT_TRUE(same_pixels(decoded.image, expected.image)) << trial;
    ASSERT_EQ(decoded.warnings, expected.warnings) << trial;
    ASSERT_EQ(decoded.sound_rows, expected.sound_rows) << trial;
    damaged += decoded.damaged ? 1 : 0;
  }
  EXPECT_GT(damaged, 20);
}

TEST(UnseenDetail, IsNotReadAndChangesNoPixel) {
  const Bytes jpeg = progressive();
  const auto broken_in = [&](int scan) {
    const std::size_t data = end_of_segment(jpeg, marker::kSos, scan);
    return erased(jpeg, data + 20, data + 120);
  };
  const auto check = [&](DecodeOptions options, const Bytes& broken) {
    const Decoded decoded = must(decode(broken, options));
    EXPECT_FALSE(decoded.damaged);
    EXPECT_TRUE(same_pixels(must(decode_streamed(broken, 100, options)).image, decoded.image));
    options.strict = true;
    EXPECT_TRUE(same_pixels(decoded.image, must(decode(jpeg, options)).image));
    EXPECT_TRUE(fails(decode(broken, options), ErrorCode::corrupt, "scan"));
  };
  check({.scale_denominator = 8}, broken_in(1));       // luma's first AC scan
  check({.format = PixelFormat::gray}, broken_in(2));  // Cr's
}

TEST(UnseenDetail, AFalseMarkerInItCostsNoLaterScan) {
  const Bytes jpeg = progressive(3);
  const Bytes broken =
      inserted(jpeg, end_of_segment(jpeg, marker::kSos, 1) + 50, {0xFF, marker::kEoi});
  EXPECT_TRUE(same_pixels(must(decode(broken, {.scale_denominator = 8})).image,
                          must(decode(jpeg, {.scale_denominator = 8})).image));
}

TEST(UnseenDetail, AFileThatEndsInItIsStillCutOff) {
  const Bytes jpeg = progressive();
  const Decoded decoded =
      must(decode(erased(jpeg, jpeg.size() - 500, jpeg.size()), {.scale_denominator = 8}));
  EXPECT_EQ(codes_of(decoded.warnings), std::vector{WarningCode::cut_off});
  EXPECT_TRUE(decoded.damaged);
  EXPECT_EQ(decoded.sound_rows, decoded.image.height);
}

}  // namespace
}  // namespace huffjpeg::test
