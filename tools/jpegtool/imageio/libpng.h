// The calls to libpng. Its errors become FormatError, and it prints nothing.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/jpegtool/imageio/raster.h"

namespace huffjpeg::imageio::png {

enum class ColorType { gray = 0, rgb = 2, palette = 3, gray_alpha = 4, rgb_alpha = 6 };

// What the IHDR chunk says.
struct Header {
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  int depth = 8;
  ColorType color_type = ColorType::rgb;
  bool interlaced = false;

  int channels() const;
  // The size of the inflated image data: every row of every pass, after a byte for its filter.
  std::size_t filtered_size() const;
};

struct Chunk {
  std::string_view type;
  ByteSpan data;
  bool damaged = false;  // it fails its CRC

  // A reader must understand a chunk whose type starts with a capital.
  bool is_critical() const { return (type[0] & 0x20) == 0; }
};

[[noreturn]] void throw_corrupt(const std::string& cause);

// Gives `visit` each chunk between IHDR and IEND, uninterpreted and pointing into `file`. libpng's
// own readers of ancillary chunks would not do: they lack cICP, give up on all color chunks after
// one bad one, and do not limit the total size of inflated text.
Header read_chunks(ByteSpan file, const std::function<void(const Chunk&)>& visit);

// Decodes to 8 bits a sample, or with `keep_16_bits` to Raster::deep. A color key becomes alpha,
// and a palette image stays indexes. Returns false if the zlib stream does not end cleanly after
// the last row.
bool decode_samples(ByteSpan file, bool keep_16_bits, Raster& raster);

struct Text {
  std::string keyword;
  std::string utf8;
  bool international = true;  // iTXt; otherwise tEXt, for which `utf8` must be ASCII
};

struct PixelDensity {
  std::uint32_t x = 0;
  std::uint32_t y = 0;
  bool per_metre = false;
};

// What is written before the image data. A member that is empty or zero gets no chunk.
struct AncillaryChunks {
  std::vector<std::uint8_t> iccp{};  // the whole chunk's data, since libpng refuses some profiles
  std::vector<std::uint8_t> exif{};
  std::vector<Text> texts{};
  std::optional<PixelDensity> density{};
  std::uint8_t significant_bits = 0;
};

// `image_data` is the zlib stream of the filtered rows. `write` is given the file in pieces.
void write_chunks(const Header& header, AncillaryChunks chunks, ByteSpan image_data,
                  const std::function<void(ByteSpan)>& write);

}  // namespace huffjpeg::imageio::png
