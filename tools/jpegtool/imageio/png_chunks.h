// The container of a PNG file (PNG specification, clause 5): a signature, then chunks that each
// have a length, a type, data and a CRC.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "tools/jpegtool/imageio/bytes.h"

namespace huffjpeg::imageio::png {

inline constexpr std::string_view kSignature = "\x89PNG\r\n\x1A\n";

struct Chunk {
  std::string_view type;
  ByteSpan data;
  bool damaged = false;  // it fails its CRC

  // A reader must understand a chunk whose type starts with a capital.
  bool is_critical() const { return (type[0] & 0x20) == 0; }
};

// Throws FormatError if the chunk is cut short, or is critical and fails its CRC.
Chunk read_chunk(ByteReader& reader);

void append_chunk(std::vector<std::uint8_t>& file, std::string_view type, ByteSpan data);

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

// Throws FormatError for a combination that PNG does not define.
Header parse_header(ByteSpan data);

// The signature and the IHDR chunk.
std::vector<std::uint8_t> start_file(const Header& header);

}  // namespace huffjpeg::imageio::png
