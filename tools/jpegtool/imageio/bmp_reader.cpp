// Reads BMP through stb_image. That knows neither run-length coding nor every header, and misses a
// cut, so it is given a rebuilt file: the latest header, a full palette, and all the plain rows.
#include <cstdlib>
#include <string>
#include <utility>

#include "tools/jpegtool/imageio/bmp_header.h"
#include "tools/jpegtool/imageio/byte_order.h"
#include "tools/jpegtool/imageio/readers.h"
#include "tools/jpegtool/imageio/stb.h"

namespace huffjpeg::imageio {
namespace {

using Compression = BmpHeader::Compression;

void check_supported(const BmpHeader& header) {
  const int depth = header.depth;
  const bool may_have_masks = depth == 16 || depth == 32;
  const bool known_depth = depth == 1 || depth == 4 || depth == 8 || depth == 24 || may_have_masks;
  if ((header.compression == Compression::none && known_depth) ||
      (header.compression == Compression::masks && may_have_masks) ||
      (header.compression == Compression::rle8 && depth == 8) ||
      (header.compression == Compression::rle4 && depth == 4)) {
    return;
  }
  throw FormatError("a BMP of " + std::to_string(depth) + " bits with compression method " +
                    std::to_string(static_cast<std::uint32_t>(header.compression)) +
                    " is not supported");
}

// Writes rows of 8-bit indexes. The codes are pairs of bytes: a count and the pixels to repeat, or
// 0 and then an end of row (0), the end (1), a jump (2), or a count of literal pixels.
void expand_runs(ByteSpan codes, int depth, const MutableImageView& rows) {
  ByteReader reader(codes, "BMP");
  std::int64_t x = 0;
  int y = 0;
  const auto put = [&](int byte, int position) {
    const int index = depth == 8 ? byte : byte >> (position % 2 == 0 ? 4 : 0) & 15;
    if (x < rows.width) rows.row(y)[x++] = static_cast<std::uint8_t>(index);
  };
  while (y < rows.height) {
    const int count = reader.byte();
    const int value = reader.byte();
    if (count > 0) {
      for (int i = 0; i < count; ++i) put(value, i);
    } else if (value == 0) {
      x = 0;
      ++y;
    } else if (value == 1) {
      return;
    } else if (value == 2) {
      x += reader.byte();
      y += reader.byte();
    } else {
      const ByteSpan literals = reader.take((value * depth + 15) / 16 * 2);
      for (int i = 0; i < value; ++i) put(literals[i * depth / 8], i);
    }
  }
}

}  // namespace

Raster read_bmp(ByteSpan file, const Limits& limits) {
  auto [header, pixels] = parse_bmp(file);
  check_supported(header);
  check_size(header.width, std::abs(std::int64_t{header.height}), 8, limits);
  const int height = std::abs(header.height);

  std::vector<std::uint8_t> expanded;
  if (header.compression == Compression::rle4 || header.compression == Compression::rle8) {
    const int depth = std::exchange(header.depth, 8);
    header.compression = Compression::none;
    expanded.resize(header.row_size() * height);
    const auto stride = static_cast<std::ptrdiff_t>(header.row_size());
    expand_runs(pixels, depth, {expanded.data(), header.width, height, stride});
    pixels = expanded;
  }
  pixels = ByteReader(pixels, "BMP").take(header.row_size() * height);

  Raster raster;
  raster.from_palette = !header.palette.empty();
  std::swap(raster.picture.metadata, header.metadata);
  stb::load(assemble_bmp({header, pixels}), raster);
  return raster;
}

}  // namespace huffjpeg::imageio
