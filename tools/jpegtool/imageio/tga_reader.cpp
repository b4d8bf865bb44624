// Reads TGA through stb_image, after checking that the file is whole.
#include <algorithm>

#include "tools/jpegtool/imageio/byte_order.h"
#include "tools/jpegtool/imageio/readers.h"
#include "tools/jpegtool/imageio/stb.h"

namespace huffjpeg::imageio {
namespace {

constexpr std::size_t kHeaderSize = 18;

struct Header {
  explicit Header(ByteReader reader)
      : id_size(reader.byte()),
        has_palette(reader.byte()),
        type(reader.byte()),
        first_index(reader.little_endian(2)),
        palette_size(reader.little_endian(2)),
        palette_depth(reader.byte()),
        origin(reader.little_endian(4)),
        width(reader.little_endian(2)),
        height(reader.little_endian(2)),
        depth(reader.byte()),
        flags(reader.byte()) {}

  bool has_runs() const { return (type & 8) != 0; }
  bool right_to_left() const { return (flags & 0x10) != 0; }

  // In the order of the file.
  std::uint32_t id_size, has_palette, type, first_index, palette_size, palette_depth, origin;
  std::uint32_t width, height, depth, flags;
};

bool is_depth(std::uint32_t bits) {
  return bits == 8 || bits == 15 || bits == 16 || bits == 24 || bits == 32;
}

void check_is_whole(const Header& header, ByteReader reader) {
  reader.take(kHeaderSize + header.id_size);
  reader.take(header.has_palette * header.palette_size * ((header.palette_depth + 7) / 8));
  const std::int64_t pixel_size = (header.depth + 7) / 8;
  std::int64_t left = std::int64_t{header.width} * header.height;
  if (!header.has_runs()) reader.take(left * pixel_size);
  while (header.has_runs() && left > 0) {
    const int packet = reader.byte();
    const auto count = std::min<std::int64_t>((packet & 0x7F) + 1, left);
    reader.take((packet & 0x80) != 0 ? pixel_size : count * pixel_size);
    left -= count;
  }
}

// Many writers of 32-bit pixels leave the fourth byte zero, and do not mean an invisible picture.
void make_blank_alpha_opaque(Raster& raster) {
  const std::span<std::uint8_t> samples = raster.picture.storage;
  for (std::size_t i = 3; i < samples.size(); i += 4) {
    if (samples[i] != 0) return;
  }
  for (std::size_t i = 3; i < samples.size(); i += 4) samples[i] = 255;
}

}  // namespace

bool looks_like_tga(ByteSpan file) {
  if (file.size() < kHeaderSize) return false;
  const Header header(ByteReader(file, "TGA"));
  const std::uint32_t kind = header.type & ~8U;  // 1 indexes, 2 color, 3 gray
  const bool indexed = kind == 1 && header.has_palette == 1 && is_depth(header.palette_depth);
  const bool direct = (kind == 2 || kind == 3) && header.has_palette == 0;
  return (indexed || direct) && is_depth(header.depth) && header.width > 0 && header.height > 0;
}

Raster read_tga(ByteSpan file, const Limits& limits) {
  const ByteReader reader(file, "TGA");
  const Header header(reader);
  check_size(header.width, header.height, 6, limits);
  if (header.has_palette == 1 && header.first_index != 0) {
    throw FormatError("a TGA palette that does not start at index 0 is not supported");
  }
  check_is_whole(header, reader);

  Raster raster;
  raster.from_palette = header.has_palette == 1;
  stb::load(file, raster);
  if (raster.channels == 4) make_blank_alpha_opaque(raster);
  for (int y = 0; header.right_to_left() && y < raster.height; ++y) {
    std::reverse(raster.row(y), raster.row(y + 1));
    for (std::uint8_t* pixel = raster.row(y); pixel < raster.row(y + 1); pixel += raster.channels) {
      std::reverse(pixel, pixel + raster.channels);
    }
  }
  return raster;
}

}  // namespace huffjpeg::imageio
