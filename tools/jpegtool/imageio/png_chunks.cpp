// Reads and writes PNG chunks and the image header.
#include "tools/jpegtool/imageio/png_chunks.h"

#include <libdeflate.h>

#include <array>
#include <bit>
#include <string>

#include "tools/jpegtool/files/text.h"

namespace huffjpeg::imageio::png {
namespace {

struct Pass {
  std::size_t first_x, first_y, step_x, step_y;
};

constexpr std::array<Pass, 7> kAdam7 = {{{0, 0, 8, 8},
                                         {4, 0, 8, 8},
                                         {0, 4, 4, 8},
                                         {2, 0, 4, 4},
                                         {0, 2, 2, 4},
                                         {1, 0, 2, 2},
                                         {0, 1, 1, 2}}};

std::size_t size_of_pass(const Header& header, const Pass& pass) {
  const std::size_t columns = (header.width + pass.step_x - 1 - pass.first_x) / pass.step_x;
  const std::size_t rows = (header.height + pass.step_y - 1 - pass.first_y) / pass.step_y;
  return columns == 0 ? 0 : rows * (1 + (columns * header.channels() * header.depth + 7) / 8);
}

bool allows_depth(ColorType type, unsigned depth) {
  if (!std::has_single_bit(depth) || depth > 16) return false;
  return type == ColorType::gray || (type == ColorType::palette ? depth <= 8 : depth >= 8);
}

// One flipped bit turns IDAT into iDAT, which looks ancillary.
bool may_have_been_critical(const Chunk& chunk) {
  return chunk.is_critical() || chunk.type == "iHDR" || chunk.type == "pLTE" ||
         chunk.type == "iDAT" || chunk.type == "iEND";
}

}  // namespace

Chunk read_chunk(ByteReader& reader) {
  const std::uint64_t size = reader.big_endian(4);
  const ByteSpan body = reader.take(4 + size);
  const bool damaged = reader.big_endian(4) != libdeflate_crc32(0, body.data(), body.size());
  const Chunk chunk{text_of(body.first(4)), body.subspan(4), damaged};
  if (damaged && may_have_been_critical(chunk)) {
    throw FormatError("the PNG is corrupt: its " + files::printable(chunk.type) +
                      " chunk has a bad checksum");
  }
  return chunk;
}

void append_chunk(std::vector<std::uint8_t>& file, std::string_view type, ByteSpan data) {
  files::append_big_endian32(file, data.size());
  const std::size_t start = file.size();
  append(file, bytes_of(type));
  append(file, data);
  files::append_big_endian32(file, libdeflate_crc32(0, &file[start], file.size() - start));
}

int Header::channels() const {
  switch (color_type) {
    case ColorType::gray:
    case ColorType::palette:
      return 1;
    case ColorType::gray_alpha:
      return 2;
    case ColorType::rgb:
      return 3;
    case ColorType::rgb_alpha:
      return 4;
  }
  return 0;
}

std::size_t Header::filtered_size() const {
  if (!interlaced) return size_of_pass(*this, {0, 0, 1, 1});
  std::size_t size = 0;
  for (const Pass& pass : kAdam7) size += size_of_pass(*this, pass);
  return size;
}

Header parse_header(ByteSpan data) {
  ByteReader reader(data, "PNG header");
  Header header;
  header.width = reader.big_endian(4);
  header.height = reader.big_endian(4);
  header.depth = reader.byte();
  header.color_type = static_cast<ColorType>(reader.byte());
  // Compression and filtering have only method 0, and interlacing 0 and 1.
  const std::uint32_t methods = reader.big_endian(3);
  header.interlaced = methods == 1;
  if (methods > 1 || header.channels() == 0 || !allows_depth(header.color_type, header.depth)) {
    throw FormatError("the PNG is corrupt: its color type, depth or method is not defined");
  }
  return header;
}

std::vector<std::uint8_t> start_file(const Header& header) {
  std::vector<std::uint8_t> data;
  files::append_big_endian32(data, header.width);
  files::append_big_endian32(data, header.height);
  data.push_back(static_cast<std::uint8_t>(header.depth));
  files::append_big_endian32(data,
                             static_cast<int>(header.color_type) << 24 | int{header.interlaced});
  std::vector<std::uint8_t> file(kSignature.begin(), kSignature.end());
  append_chunk(file, "IHDR", data);
  return file;
}

}  // namespace huffjpeg::imageio::png
