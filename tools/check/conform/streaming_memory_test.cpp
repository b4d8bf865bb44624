// A picture far larger than memory passes through by rows. This is a program of its own because it
// reads the peak memory of the whole process.
#include <gtest/gtest.h>
#include <sys/resource.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {
namespace {

constexpr int kSide = 20000;
constexpr long kMemoryLimit = 64'000'000;

// Gray waves that shift by a pixel a row, so that a misplaced row shows. They are busy enough that
// the JPEG alone is over the limit.
class Waves {
 public:
  Waves() {
    for (int i = 0; i < 3 * 2 * kSide; ++i) {
      samples_.push_back(static_cast<std::uint8_t>(30 + 20 * std::abs(i / 3 % 19 - 9)));
    }
  }
  const std::uint8_t* row(int y) const { return &samples_[3 * y]; }

 private:
  std::vector<std::uint8_t> samples_;
};

long peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss * 1024;
}

TEST(Streaming, FourHundredMegapixelsPassThroughInUnder64Megabytes) {
  const Waves waves;
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::tmpfile(), std::fclose);
  ASSERT_NE(file, nullptr);

  const Result<void> encoded = encode_rows(
      kSide, kSide, PixelFormat::rgb,
      [&](const MutableImageView& rows, int first_row) {
        for (int y = 0; y < rows.height; ++y) {
          std::memcpy(rows.row(y), waves.row(first_row + y), 3 * kSide);
        }
        return true;
      },
      [&](std::span<const std::uint8_t> bytes) {
        return std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size();
      },
      {.quality = 90, .threads = 2});
  ASSERT_TRUE(encoded) << encoded.error().message;
  EXPECT_GT(std::ftell(file.get()), kMemoryLimit);
  std::rewind(file.get());

  int rows_seen = 0;
  int largest_error = 0;
  const Result<DecodeReport> decoded = decode_rows(
      [&](std::span<std::uint8_t> buffer) {
        return std::fread(buffer.data(), 1, buffer.size(), file.get());
      },
      [&](const ImageView& rows, int /*first_row*/, int /*image_height*/) {
        for (int y = 0; y < rows.height; ++y, ++rows_seen) {
          for (int i = 0; i < 3 * kSide; i += 101) {
            const int error = std::abs(rows.row(y)[i] - waves.row(rows_seen)[i]);
            largest_error = std::max(largest_error, error);
          }
        }
        return true;
      },
      {.threads = 2, .strict = true});
  ASSERT_TRUE(decoded) << decoded.error().message;
  EXPECT_EQ(rows_seen, kSide);
  EXPECT_LT(largest_error, 20);  // the step from one row to the next
  EXPECT_LT(peak_memory(), kMemoryLimit);
  std::printf("Peak memory: %ld MB\n", peak_memory() / 1'000'000);
}

}  // namespace
}  // namespace huffjpeg
