// Reads the input's markers and metadata, and edits its Exif orientation.
#include <algorithm>

#include "huffjpeg/huffjpeg.h"
#include "tools/check/fuzz/fuzzing.h"

namespace huffjpeg::fuzz {
namespace {

void run(ByteSpan jpeg) {
  Result<Info> info = probe(jpeg);
  if (!info) return require_plain_text(info.error().message);
  for (const Warning& warning : info->warnings) require_plain_text(warning.message);
  require(std::min(info->width, info->height) >= 1 && std::max(info->width, info->height) <= 65535,
          "a side is 1 to 65535 pixels");

  Metadata& metadata = info->metadata;
  require(metadata.orientation() >= 1 && metadata.orientation() <= 8, "an orientation is 1 to 8");
  const int orientation = Choices(jpeg).between(1, 8);
  require(metadata.set_orientation(orientation) && metadata.orientation() == orientation,
          "the orientation can be set in any Exif data");
}

}  // namespace
}  // namespace huffjpeg::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  huffjpeg::fuzz::run({data, size});
  return 0;
}
