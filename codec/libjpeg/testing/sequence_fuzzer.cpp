// Plays the same calls against the drop-in and libjpeg-turbo. An input that begins as a JPEG does
// is read; any other steers a compression, whose file is then read.
#include <cstdio>
#include <cstdlib>

#include "codec/libjpeg/testing/play.h"

namespace huffjpeg::libjpeg::test {
namespace {

constexpr int kVersion = HUFFJPEG_INSTALLED_LIBJPEG;
const Library kOurs(HUFFJPEG_DROP_IN);
const Library kTheirs(HUFFJPEG_REFERENCE, /*is_reference=*/true);

void require_agreement(const std::string& fault, const Record& record) {
  if (fault.empty()) return;
  const std::string line = "broken promise: " + fault + ", with " + record.choices + "\n";
  std::fwrite(line.data(), 1, line.size(), stderr);  // a segment's bytes may include zeros
  std::abort();
}

void read(ByteSpan file, Dice dice, bool is_sound) {
  const Record theirs = play_decompression<kVersion>(kTheirs, file, dice);
  require_agreement(
      compare_decompressions(theirs, play_decompression<kVersion>(kOurs, file, dice), is_sound),
      theirs);
}

void play(ByteSpan input) {
  std::uint64_t hash = 0;
  for (const std::uint8_t byte : input) hash = hash * 31 + byte + 1;
  if (as_text(input).starts_with("\xFF\xD8") && hash % 4 != 0)
    return read(input, Dice(hash), /*is_sound=*/false);
  const Dice dice(hash, input);
  const Record theirs = play_compression<kVersion>(kTheirs, dice);
  require_agreement(compare_compressions(kTheirs, theirs, play_compression<kVersion>(kOurs, dice)),
                    theirs);
  if (theirs.error.empty()) read(theirs.exact, Dice(hash), /*is_sound=*/!theirs.has_coefficients);
}

}  // namespace
}  // namespace huffjpeg::libjpeg::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  huffjpeg::libjpeg::test::play({data, size});
  return 0;
}
