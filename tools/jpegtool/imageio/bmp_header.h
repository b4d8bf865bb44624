// The headers of a BMP file, read in any version and written in the latest (BITMAPV5HEADER).
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "huffjpeg/image.h"
#include "tools/jpegtool/imageio/bytes.h"

namespace huffjpeg::imageio {

struct BmpHeader {
  enum class Compression : std::uint32_t { none, rle8, rle4, masks, jpeg, png, masks_with_alpha };

  std::int32_t width = 0;
  std::int32_t height = 0;  // negative if the top row comes first
  int depth = 24;           // bits a pixel
  Compression compression = Compression::none;
  std::array<std::uint32_t, 4> masks{};  // of red, green, blue and alpha; 0 if not given
  std::vector<std::uint8_t> palette{};   // 256 entries of 4 bytes, or none
  Metadata metadata{};                   // the profile and density
  bool lost_profile = false;  // the header points to a profile that the file does not hold

  std::size_t row_size() const { return (std::size_t{1} * width * depth + 31) / 32 * 4; }
};

struct Bmp {
  BmpHeader header;
  ByteSpan pixels;  // and whatever follows them
};

// Throws FormatError.
Bmp parse_bmp(ByteSpan file);

std::vector<std::uint8_t> assemble_bmp(const Bmp& bmp);

}  // namespace huffjpeg::imageio
