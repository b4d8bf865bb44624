// Reads and writes BMP headers. Each version of the header extends the one before.
#include "tools/jpegtool/imageio/bmp_header.h"

#include <algorithm>

#include "tools/jpegtool/imageio/byte_order.h"
#include "tools/jpegtool/imageio/metadata.h"

namespace huffjpeg::imageio {
namespace {

constexpr std::size_t kFileHeaderSize = 14;
constexpr std::size_t kCoreSize = 12;  // the oldest header: short sides, palette entries of 3 bytes
constexpr std::size_t kInfoSize = 40;
constexpr std::size_t kV5Size = 124;
constexpr std::size_t kColorSpaceField = 56;
constexpr std::size_t kProfileField = 112;
constexpr std::uint32_t kEmbeddedProfile = 0x4D424544;  // "MBED"
constexpr std::uint32_t kSrgb = 0x73524742;             // "sRGB"

using Compression = BmpHeader::Compression;

std::uint32_t field(ByteSpan header, std::size_t offset, int size = 4) {
  ByteReader reader(header, "BMP");
  reader.take(offset);
  return reader.little_endian(size);
}

// `info` starts at the header and runs to the end of the file.
void read_later_fields(ByteSpan info, std::size_t size, BmpHeader& header) {
  header.compression = Compression{field(info, 16)};
  header.metadata.density = density_from_per_metre(field(info, 24), field(info, 28));
  // The masks are at the same place whether they are inside the header or follow it.
  const bool has_alpha = size >= 56 || header.compression == Compression::masks_with_alpha;
  if (header.compression == Compression::masks_with_alpha) header.compression = Compression::masks;
  if (header.compression == Compression::masks) {
    for (int i = 0; i < (has_alpha ? 4 : 3); ++i) header.masks[i] = field(info, kInfoSize + 4 * i);
  }
  if (size >= kV5Size && field(info, kColorSpaceField) == kEmbeddedProfile) {
    const std::size_t offset = field(info, kProfileField);
    const std::size_t length = field(info, kProfileField + 4);
    if (offset + length <= info.size()) append(header.metadata.icc, info.subspan(offset, length));
  }
}

std::vector<std::uint8_t> read_palette(ByteSpan entries, std::size_t entry_size) {
  if (entries.size() < entry_size) throw FormatError("the BMP is corrupt: it has no palette");
  std::vector<std::uint8_t> palette(4 * 256);
  for (std::size_t i = 0; i < std::min<std::size_t>(entries.size() / entry_size, 256); ++i) {
    std::copy_n(&entries[i * entry_size], 3, &palette[4 * i]);
  }
  return palette;
}

}  // namespace

Bmp parse_bmp(ByteSpan file) {
  const std::size_t pixel_offset = field(file, 10);
  const std::size_t size = field(file, kFileHeaderSize);
  if ((size != kCoreSize && size < kInfoSize) || pixel_offset < kFileHeaderSize + size) {
    throw FormatError("the BMP is corrupt: its header has an impossible size");
  }
  ByteReader reader(file, "BMP");
  const ByteSpan palette = reader.take(pixel_offset).subspan(kFileHeaderSize + size);

  const ByteSpan info = file.subspan(kFileHeaderSize);
  const int side_size = size == kCoreSize ? 2 : 4;
  BmpHeader header;
  header.width = static_cast<std::int32_t>(field(info, 4, side_size));
  header.height = static_cast<std::int32_t>(field(info, 4 + side_size, side_size));
  header.depth = static_cast<int>(field(info, 6 + 2 * side_size, 2));
  if (size != kCoreSize) read_later_fields(info, size, header);
  if (header.depth >= 1 && header.depth <= 8) {
    header.palette = read_palette(palette, size == kCoreSize ? 3 : 4);
  }
  return {header, reader.rest()};
}

std::vector<std::uint8_t> assemble_bmp(const Bmp& bmp) {
  const BmpHeader& header = bmp.header;
  const std::vector<std::uint8_t>& icc = header.metadata.icc;
  const Density density = header.metadata.density.value_or(Density{});
  const std::size_t pixel_offset = kFileHeaderSize + kV5Size + header.palette.size();
  const std::size_t profile_offset = pixel_offset + bmp.pixels.size();

  std::vector<std::uint8_t> file = {'B', 'M'};
  file.reserve(profile_offset + icc.size());
  const auto put = [&](auto... values) { (append_little_endian32(file, values), ...); };
  put(profile_offset + icc.size(), 0, pixel_offset);
  put(kV5Size, header.width, header.height, /*planes*/ 1 | header.depth << 16);
  put(static_cast<std::uint32_t>(header.compression), bmp.pixels.size());
  for (const int count : {density.x, density.y}) {
    put(density.unit == Density::Unit::none ? 0 : per_metre(count, density.unit));
  }
  put(header.palette.size() / 4, 0);
  for (const std::uint32_t mask : header.masks) put(mask);
  put(icc.empty() ? kSrgb : kEmbeddedProfile);
  file.resize(kFileHeaderSize + kProfileField - 4);  // primaries and gamma, which go unused
  put(/*perceptual intent*/ 4, icc.empty() ? 0 : profile_offset - kFileHeaderSize, icc.size(), 0);
  append(file, header.palette);
  append(file, bmp.pixels);
  append(file, icc);
  return file;
}

}  // namespace huffjpeg::imageio
