// Reads the pixels of a BMP: palette indexes, plain or in runs; colors under bit masks; or a whole
// PNG or JPEG.
#include <algorithm>
#include <cstdlib>
#include <string>
#include <utility>

#include "tools/jpegtool/imageio/bmp_header.h"
#include "tools/jpegtool/imageio/bytes.h"
#include "tools/jpegtool/imageio/readers.h"

namespace huffjpeg::imageio {
namespace {

using Compression = BmpHeader::Compression;
using Masks = std::array<std::uint32_t, 4>;

constexpr Masks kMasksOfBytes = {0xFF0000, 0xFF00, 0xFF, 0};
constexpr Masks kMasksOf555 = {0x7C00, 0x3E0, 0x1F, 0};

void check_supported(const BmpHeader& header) {
  const int depth = header.depth;
  const bool direct = depth == 16 || depth == 24 || depth == 32;
  const bool indexed = depth == 1 || depth == 2 || depth == 4 || depth == 8;
  if ((header.compression == Compression::none && (direct || indexed)) ||
      (header.compression == Compression::masks && direct) ||
      (header.compression == Compression::rle8 && depth == 8) ||
      (header.compression == Compression::rle4 && depth == 4)) {
    return;
  }
  throw FormatError("a BMP of " + std::to_string(depth) + " bits with compression method " +
                    std::to_string(static_cast<std::uint32_t>(header.compression)) +
                    " is not supported");
}

// The first index is in the highest bits.
std::uint8_t index_at(const std::uint8_t* indexes, int position, int depth) {
  const int bit = position * depth;
  return static_cast<std::uint8_t>(indexes[bit / 8] >> (8 - depth - bit % 8) & ((1 << depth) - 1));
}

// Gives packed rows of 8-bit indexes, in which skipped pixels are 0. The codes are pairs of bytes:
// a count and the pixels to repeat, or 0 and then an end of row (0), the end (1), a jump (2), or a
// count of literal pixels.
std::vector<std::uint8_t> expand_runs(ByteSpan codes, int depth, std::size_t width,
                                      std::size_t height, Picture& picture) {
  std::vector<std::uint8_t> indexes(width * height);
  ByteReader reader(codes, "BMP");
  // Some writers leave out every end-of-row code, so a run goes on into the next row. Others pad
  // their rows, so an end-of-row code erases what spilled over, if that is less than a row.
  std::size_t x = 0;
  std::size_t y = 0;
  const auto put = [&](const std::uint8_t* from, int position) {
    const std::size_t at = y * width + x++;
    if (at < indexes.size()) indexes[at] = index_at(from, position, depth);
  };
  const auto is_full = [&] { return y * width + x >= indexes.size(); };
  while (y < height && !(is_full() && reader.rest().size() < 2)) {
    const int count = reader.byte();
    const std::uint8_t value = reader.byte();
    if (count > 0) {
      for (int i = 0; i < count; ++i) put(&value, i % (8 / depth));
    } else if (value == 0) {
      if (x > width && x < 2 * width && y + 1 < height)
        std::fill_n(&indexes[(y + 1) * width], x - width, 0);
      x = 0;
      ++y;
    } else if (value == 1) {
      if (y * width + x <= indexes.size() - width) {
        picture.warn(
            WarningCode::cut_off,
            "the BMP's run-length data ends early, so the rest was filled with its first color");
      }
      break;
    } else if (value == 2) {
      x += reader.byte();
      y += reader.byte();
    } else {
      const ByteSpan literals = reader.take((value * depth + 7) / 8);
      for (int i = 0; i < value; ++i) put(literals.data(), i);
      if (literals.size() % 2 != 0 && !reader.rest().empty()) reader.take(1);
    }
  }
  return indexes;
}

// Without an alpha mask, the bits that no color uses mean nothing.
Masks masks_of(const BmpHeader& header) {
  Masks masks = header.masks;
  if ((masks[0] | masks[1] | masks[2]) == 0) {
    masks = header.depth == 16 ? kMasksOf555 : kMasksOfBytes;
  }
  const std::uint32_t spare = ~0U >> (32 - header.depth) & ~(masks[0] | masks[1] | masks[2]);
  masks[3] = (header.masks[3] & ~spare) == 0 ? header.masks[3] : 0;
  return masks;
}

void unpack_indexes(const std::uint8_t* from, const BmpHeader& header, std::uint8_t* to) {
  for (int x = 0; x < header.width; ++x) {
    const std::uint8_t* entry = &header.palette[4 * index_at(from, x, header.depth)];
    to = std::reverse_copy(entry, entry + 3, to);
  }
}

void unpack_colors(const std::uint8_t* from, const BmpHeader& header, const Masks& masks,
                   std::uint8_t* to) {
  const int size = header.depth / 8;
  if (masks == kMasksOfBytes && size >= 3) {
    for (int x = 0; x < header.width; ++x, from += size) to = std::reverse_copy(from, from + 3, to);
    return;
  }
  const int channels = masks[3] != 0 ? 4 : 3;
  std::array<double, 4> scales{};
  for (int c = 0; c < channels; ++c) scales[c] = masks[c] != 0 ? 255.0 / masks[c] : 0;
  for (int x = 0; x < header.width; ++x) {
    std::uint32_t pixel = 0;
    for (int i = 0; i < size; ++i) pixel |= std::uint32_t{*from++} << 8 * i;
    for (int c = 0; c < channels; ++c) {
      // NOLINTNEXTLINE(bugprone-incorrect-roundings): the value is never negative
      *to++ = static_cast<std::uint8_t>((pixel & masks[c]) * scales[c] + 0.5);
    }
  }
}

Raster read_embedded_jpeg(ByteSpan file, const Limits& limits) {
  Raster raster{.picture = read_jpeg(file, {.decode = {.limits = limits, .strict = true}})};
  const ImageView view = raster.picture.view;
  raster.hold(std::move(raster.picture.storage), view.width, view.height,
              bytes_per_pixel(view.format));
  return raster;
}

}  // namespace

Raster read_bmp(ByteSpan file, const Limits& limits) {
  auto [header, pixels] = parse_bmp(file);
  if (header.compression == Compression::png) return read_png(Buffer(pixels), limits);
  if (header.compression == Compression::jpeg) return read_embedded_jpeg(pixels, limits);
  check_supported(header);
  check_size(header.width, std::abs(std::int64_t{header.height}), 4, limits);
  const int height = std::abs(header.height);

  Raster raster;
  raster.may_be_gray = !header.palette.empty();
  raster.picture.metadata = std::move(header.metadata);
  if (header.lost_profile) {
    raster.picture.warn(WarningCode::dropped, "the ICC profile is cut short, and was dropped");
  }
  std::size_t stride = header.row_size();
  std::vector<std::uint8_t> expanded;
  if (header.compression == Compression::rle4 || header.compression == Compression::rle8) {
    stride = header.width;
    expanded = expand_runs(pixels, std::exchange(header.depth, 8), stride, height, raster.picture);
    pixels = expanded;
  }
  // Some writers do not pad the last row.
  pixels =
      ByteReader(pixels, "BMP").take(stride * (height - 1) + (header.width * header.depth + 7) / 8);

  const Masks masks = raster.may_be_gray ? Masks{} : masks_of(header);
  raster.allocate(header.width, height, masks[3] != 0 ? 4 : 3);
  for (int y = 0; y < height; ++y) {
    std::uint8_t* to = raster.row(header.height < 0 ? y : height - 1 - y);
    if (raster.may_be_gray) {
      unpack_indexes(&pixels[y * stride], header, to);
    } else {
      unpack_colors(&pixels[y * stride], header, masks, to);
    }
  }
  make_blank_alpha_opaque(raster);
  return raster;
}

}  // namespace huffjpeg::imageio
