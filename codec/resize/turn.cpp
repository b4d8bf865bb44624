#include "codec/resize/turn.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstring>

#include "codec/color/formats.h"
#include "codec/resize/transpose.h"
#include "codec/support/buffer.h"
#include "huffman/compiler.h"

namespace huffjpeg {
namespace {

// Moves whole words, each of which the next one trims, since no instruction moves three bytes.
template <std::size_t kPixelBytes>
void copy_reversed(const std::uint8_t* row, int width, std::uint8_t* to) {
  HWY_UNROLL(8)
  for (int x = width - 1; x > 0; --x, to += kPixelBytes)
    std::memcpy(to, row + x * kPixelBytes, std::bit_ceil(kPixelBytes));
  std::memcpy(to, row, kPixelBytes);
}

void place_row(const std::uint8_t* row, bool mirrors, int width, int pixel_bytes,
               std::uint8_t* to) {
  if (!mirrors) return void(std::copy_n(row, std::ptrdiff_t{width} * pixel_bytes, to));
  if (pixel_bytes == 1) copy_reversed<1>(row, width, to);
  if (pixel_bytes == 2) copy_reversed<2>(row, width, to);
  if (pixel_bytes == 3) copy_reversed<3>(row, width, to);
  if (pixel_bytes == 4) copy_reversed<4>(row, width, to);
  if (pixel_bytes == 6) copy_reversed<6>(row, width, to);
  if (pixel_bytes == 8) copy_reversed<8>(row, width, to);
}

// The columns from `first` up to `end` become parts of rows. They go through a small tile, since
// the kernel writes past the end of each, where the picture may have its final pixels already.
void place_columns(const ImageView& rows, int first, int end, int first_row,
                   const Orientation& orientation, const MutableImageView& turned) {
  constexpr int kLines = PixelColumns::kLines;
  constexpr std::ptrdiff_t kTileStride = 8 * kRowsToTranspose + kVectorSlack;
  std::array<std::uint8_t, kLines * kTileStride> tile;
  const std::ptrdiff_t pixel_bytes = bytes_per_pixel(rows.format);
  const std::ptrdiff_t bytes = rows.height * pixel_bytes;
  const int left = orientation.mirror_x ? turned.width - first_row - rows.height : first_row;
  const auto target = [&](int column) {
    return turned.row(orientation.mirror_y ? turned.height - 1 - column : column) +
           left * pixel_bytes;
  };
  // An ordinary store first reads its cache line from memory, which is wasted if the picture is too
  // large to stay in the cache.
  constexpr std::uint64_t kMostCachedBytes = 16 << 20;
  const bool bypasses_cache =
      image_bytes(turned.width, turned.height, turned.format) > kMostCachedBytes;
  const std::uint8_t* const top = rows.row(orientation.mirror_x ? rows.height - 1 : 0);
  for (int x = first; x < end; x += kLines) {
    transpose_pixels({top + x * pixel_bytes, orientation.mirror_x ? -rows.stride : rows.stride,
                      rows.height, static_cast<int>(pixel_bytes)},
                     tile.data(), kTileStride);
    for (int line = x; line < std::min(x + kLines, end); ++line) {
      if (line + kLines < end) {  // it is on another page, where the CPU does not look ahead
        const std::ptrdiff_t step = bypasses_cache ? std::max<std::ptrdiff_t>(bytes - 1, 1) : 64;
        for (std::ptrdiff_t at = 0; at < bytes; at += step)
          prefetch_to_write(target(line + kLines), at);
      }
      const std::uint8_t* const from = &tile[(line - x) * kTileStride];
      bypasses_cache ? copy_past_cache(from, bytes, target(line))
                     : void(std::copy_n(from, bytes, target(line)));
    }
  }
  hwy::FlushStream();
}

}  // namespace

void place_turned(const ImageView& rows, int first_row, const Orientation& orientation,
                  const MutableImageView& turned, ThreadPool& pool) {
  if (orientation.transpose) {
    assert(rows.height <= kRowsToTranspose);
    const int share = round_up(divide_up(rows.width, pool.size()), PixelColumns::kLines);
    return pool.run(divide_up(rows.width, share), [&](int i, int) {
      place_columns(rows, i * share, std::min((i + 1) * share, rows.width), first_row, orientation,
                    turned);
    });
  }
  pool.run(rows.height, [&](int i, int) {
    const int y = orientation.mirror_y ? turned.height - 1 - first_row - i : first_row + i;
    place_row(rows.row(i), orientation.mirror_x, rows.width, bytes_per_pixel(rows.format),
              turned.row(y));
  });
}

}  // namespace huffjpeg
