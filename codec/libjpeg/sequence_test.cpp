// Random legal call sequences, against the drop-in and against libjpeg-turbo.
#include <gtest/gtest.h>

#include "codec/libjpeg/testing/play.h"

namespace huffjpeg::libjpeg::test {
namespace {

constexpr int kInstalled = HUFFJPEG_INSTALLED_LIBJPEG;
const Library kTheirs(HUFFJPEG_REFERENCE, /*is_reference=*/true);

template <int kVersion>
void play_seeds(const Library& library, int seeds) {
  unsigned write_jumps = 0;
  unsigned read_jumps = 0;
  int write_suspensions = 0;
  int read_suspensions = 0;
  int pictures = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    const Record file = play_compression<kInstalled>(kTheirs, Dice(seed));
    const Record own = play_compression<kVersion>(library, Dice(seed));
    EXPECT_EQ(compare_compressions(kTheirs, file, own), "") << seed << ": " << file.choices;
    write_jumps |= own.jumps;
    write_suspensions += own.suspensions;
    for (int reading = 0; reading < 3 && file.error.empty(); ++reading) {
      // The last reading is of a damaged file.
      Dice dice(3 * seed + reading);
      Bytes bytes = file.exact;
      for (int i = 0; i < 3 && reading == 2; ++i) {
        const std::size_t at =
            dice.between(static_cast<int>(bytes.size()) / 2, static_cast<int>(bytes.size()) - 2);
        bytes[at] = static_cast<std::uint8_t>(i == 0 ? 0xFF : dice.between(0, 255));
        if (i == 0) bytes[at + 1] = static_cast<std::uint8_t>(dice.between(0xD0, 0xD7));
      }
      const Record theirs = play_decompression<kInstalled>(kTheirs, bytes, dice);
      const Record ours = play_decompression<kVersion>(library, bytes, dice);
      EXPECT_EQ(compare_decompressions(theirs, ours, reading < 2 && !file.has_coefficients), "")
          << seed << "/" << reading << ": " << file.choices << "then " << theirs.choices;
      read_jumps |= ours.jumps;
      read_suspensions += ours.suspensions;
      pictures += ours.error.empty() && !ours.exact.empty() ? 1 : 0;
    }
  }
  EXPECT_GT(pictures, seeds);
  EXPECT_GT(std::min(write_suspensions, read_suspensions), seeds / 10);
  EXPECT_EQ(read_jumps, (1U << kCallbacks) - 1);
  EXPECT_EQ(write_jumps,
            1U << kInit | 1U << kFill | 1U << kTerm | 1U << kMessage | 1U << kProgress);
}

TEST(Sequences, GiveWhatTheyGiveWithLibjpegTurbo) {
  play_seeds<kInstalled>(Library(HUFFJPEG_DROP_IN), 4000);
}

TEST(Sequences, GiveTheSameWithTheOtherVersionOfTheInterface) {
  play_seeds<HUFFJPEG_OTHER_LIBJPEG>(Library(HUFFJPEG_OTHER_DROP_IN), 1500);
}

}  // namespace
}  // namespace huffjpeg::libjpeg::test
