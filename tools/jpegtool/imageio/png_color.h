// The PNG chunks that say what color a sample means. In order of rank they are cICP, iCCP, sRGB,
// and gAMA with cHRM.
#pragma once

#include <optional>

#include "tools/jpegtool/imageio/libpng.h"
#include "tools/jpegtool/imageio/picture.h"
#include "tools/jpegtool/imageio/sample_conversion.h"

namespace huffjpeg::imageio::png {

// A chunk that makes no sense gives a warning, and the next in rank counts instead.
class ColorReader {
 public:
  explicit ColorReader(Picture& picture) : picture_(picture) {}

  // Whether it is cICP, sRGB, gAMA or cHRM. iCCP is MetadataReader's.
  static bool reads(const Chunk& chunk);
  void read(const Chunk& chunk);

  // For after the last chunk. Leaves the picture with the profile that its pixels will need, or
  // with none for sRGB. Returns a value if the samples must go through convert_samples().
  std::optional<SampleMeaning> resolve(const Header& header, bool keeps_samples);

 private:
  bool has_usable_profile(const Header& header);
  std::optional<SampleMeaning> highest_in_rank(const Header& header);

  Picture& picture_;
  std::optional<SampleMeaning> code_points_;
  bool narrow_range_ = false;
  bool srgb_ = false;
  std::optional<double> exponent_;
  std::optional<Primaries> primaries_;
};

}  // namespace huffjpeg::imageio::png
