// Reads and writes BMP headers. Each version of the header extends the one before.
#include "tools/jpegtool/imageio/bmp_header.h"

#include <algorithm>

#include "tools/jpegtool/imageio/bytes.h"
#include "tools/jpegtool/imageio/metadata.h"

namespace huffjpeg::imageio {
namespace {

constexpr std::size_t kFileHeaderSize = 14;
constexpr std::size_t kCoreSize = 12;  // the oldest header: short sides, palette entries of 3 bytes
constexpr std::size_t kMinOs2Size = 16;
constexpr std::size_t kInfoSize = 40;
constexpr std::size_t kV2Size = 52;  // adds the masks of the colors
constexpr std::size_t kV3Size = 56;  // adds the mask of alpha
constexpr std::size_t kMaxOs2Size = 64;
constexpr std::size_t kV5Size = 124;
constexpr std::size_t kCompressionField = 16;
constexpr std::size_t kDensityField = 24;
constexpr std::size_t kColorCountField = 32;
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

// OS/2's second header starts like Windows' but may stop at any field, and has no masks.
bool is_os2(std::size_t size) {
  return size <= kMaxOs2Size && size != kInfoSize && size != kV2Size && size != kV3Size;
}

// `info` starts at the header and runs to the end of the file. Returns where the masks end.
std::size_t read_masks(ByteSpan info, std::size_t size, BmpHeader& header) {
  const bool has_alpha =
      (size >= kV3Size && !is_os2(size)) || header.compression == Compression::masks_with_alpha;
  if (header.compression == Compression::masks_with_alpha) header.compression = Compression::masks;
  // The masks are at the same place whether they are inside the header or follow it. Only that of
  // alpha counts when the compression does not ask for masks.
  const int first = header.compression == Compression::masks ? 0 : 3;
  std::size_t end = 0;
  for (int i = first; i < (has_alpha ? 4 : 3); ++i) {
    header.masks[i] = field(info, kInfoSize + 4 * i);
    end = kInfoSize + 4 * (i + 1);
  }
  return end;
}

void read_profile(ByteSpan info, std::size_t size, BmpHeader& header) {
  if (size < kV5Size || field(info, kColorSpaceField) != kEmbeddedProfile) return;
  const std::size_t offset = field(info, kProfileField);
  const std::size_t length = field(info, kProfileField + 4);
  header.lost_profile = offset + length > info.size();
  if (!header.lost_profile) append(header.metadata.icc, info.subspan(offset, length));
}

std::vector<std::uint8_t> read_palette(ByteSpan entries, std::size_t entry_size) {
  std::vector<std::uint8_t> palette(4 * 256);
  for (std::size_t i = 0; i < std::min<std::size_t>(entries.size() / entry_size, 256); ++i) {
    std::copy_n(&entries[i * entry_size], 3, &palette[4 * i]);
  }
  return palette;
}

}  // namespace

Bmp parse_bmp(ByteSpan file) {
  // In an array of bitmaps, the first one follows a header of the array's own.
  const std::size_t start = text_of(file).starts_with("BA") ? kFileHeaderSize : 0;
  const std::size_t pixel_offset = field(file, start + 10);
  const std::size_t size = field(file, start + kFileHeaderSize);
  if (size != kCoreSize && size < kMinOs2Size) {
    throw FormatError("the BMP is corrupt: its header has an impossible size");
  }
  const ByteSpan info = file.subspan(start + kFileHeaderSize);
  const auto field_or_zero = [&](std::size_t offset) {
    return offset + 4 <= size ? field(info, offset) : 0;
  };

  const int side_size = size == kCoreSize ? 2 : 4;
  BmpHeader header;
  header.width = static_cast<std::int32_t>(field(info, 4, side_size));
  header.height = static_cast<std::int32_t>(field(info, 4 + side_size, side_size));
  header.depth = static_cast<int>(field(info, 6 + 2 * side_size, 2));
  header.compression = Compression{field_or_zero(kCompressionField)};
  if (is_os2(size) && header.compression > Compression::rle4) {
    throw FormatError("OS/2's Huffman and 24-bit run-length coding of BMP are not supported");
  }
  header.metadata.density =
      density_from_per_metre(field_or_zero(kDensityField), field_or_zero(kDensityField + 4));
  read_profile(info, size, header);
  const std::size_t header_size = std::max(size, read_masks(info, size, header));

  // The palette is whatever lies between the header and the pixels, since its count is often wrong.
  // The count is believed only if the offset of the pixels leaves no room for a palette.
  ByteReader reader(file, "BMP");
  const std::size_t header_end = reader.take(start + kFileHeaderSize + header_size).size();
  const std::size_t entry_size = size == kCoreSize ? 3 : 4;
  const bool indexed = header.depth >= 1 && header.depth <= 8;
  std::size_t colors = field_or_zero(kColorCountField);
  if (indexed && (colors == 0 || colors > 256)) colors = std::size_t{1} << header.depth;
  const bool offset_is_sound = pixel_offset >= header_end + (indexed ? entry_size : 0);
  const ByteSpan palette =
      reader.take(offset_is_sound ? pixel_offset - header_end : colors * entry_size);
  if (indexed) header.palette = read_palette(palette, entry_size);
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
  const auto put = [&](auto... values) { (files::append_little_endian32(file, values), ...); };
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
