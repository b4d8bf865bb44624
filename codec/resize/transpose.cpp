#include "codec/resize/transpose.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "huffman/compiler.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/resize/transpose.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::transpose_pixels;

void copy_past_cache(const std::uint8_t* from, std::ptrdiff_t bytes, std::uint8_t* to) {
  std::copy_n(from, bytes, to);
}

#else
using namespace simd::HWY_NAMESPACE;

// Each quad transposes a square of 4x4 pixels, which are widened to 32 bits for that. Returns the
// number of rows that it did.
template <int kPixelBytes>
int transpose_squares(const PixelColumns in, std::uint8_t* out, std::ptrdiff_t out_stride) {
  alignas(16) static constexpr std::array<std::uint8_t, 16> kWiden = {0, 1, 2, 2, 3, 4,  5,  5,
                                                                      6, 7, 8, 8, 9, 10, 11, 11};
  alignas(16) static constexpr std::array<std::uint8_t, 16> kNarrow = {0, 1, 2,  4,  5,  6,
                                                                       8, 9, 10, 12, 13, 14};
  const auto moved = [](U8 pixels, const auto& order) HWY_ATTR {
    return kPixelBytes == 4 ? pixels : look_up(pixels, hn::LoadDup128(kU8, order.data()));
  };
  int y = 0;
  for (; y + 4 * kQuads <= in.height; y += 4 * kQuads) {
    for (int i = 0; i < 4 * kQuads; ++i) prefetch(in.top_left + (y + i) * in.stride, 128);
    HWY_UNROLL(4)
    for (int x = 0; x < PixelColumns::kLines; x += 4) {
      const std::uint8_t* const corner = in.top_left + y * in.stride + x * kPixelBytes;
      const auto row = [&](int i) HWY_ATTR {
        const U8 pixels = load_quads([&](int quad) { return corner + (4 * quad + i) * in.stride; });
        return hn::BitCast(kI32, moved(pixels, kWiden));
      };
      const std::array rows = {row(0), row(1), row(2), row(3)};
      const auto columns = transpose_cells<std::int32_t>(rows.data());
      HWY_UNROLL(4)
      for (int i = 0; i < 4; ++i) {
        store_quads(moved(hn::BitCast(kU8, columns[i]), kNarrow), [&](int quad) {
          return out + (x + i) * out_stride + (y + 4 * quad) * kPixelBytes;
        });
      }
    }
  }
  return y;
}

void transpose_pixels(const PixelColumns& in, std::uint8_t* out, std::ptrdiff_t out_stride) {
  const int done = in.pixel_bytes == 3   ? transpose_squares<3>(in, out, out_stride)
                   : in.pixel_bytes == 4 ? transpose_squares<4>(in, out, out_stride)
                                         : 0;
  if (done == in.height) return;
  plain::transpose_pixels(
      {in.top_left + done * in.stride, in.stride, in.height - done, in.pixel_bytes},
      out + done * in.pixel_bytes, out_stride);
}

void copy_past_cache(const std::uint8_t* from, std::ptrdiff_t bytes, std::uint8_t* to) {
  constexpr int kLine = 64;
  const auto to_next_line =
      static_cast<int>((kLine - reinterpret_cast<std::uintptr_t>(to) % kLine) % kLine);
  const std::ptrdiff_t first = std::min<std::ptrdiff_t>(to_next_line, bytes);
  const std::ptrdiff_t end = first + (bytes - first) / kLine * kLine;
  std::copy_n(from, first, to);
  for (std::ptrdiff_t at = first; at < end; at += kBytes)
    hn::Stream(hn::LoadU(kU8, from + at), kU8, to + at);
  std::copy(from + end, from + bytes, to + end);
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

// Moves the bytes of the largest pixel, and the next pixel overwrites those that were too many.
void plain::transpose_pixels(const PixelColumns& in, std::uint8_t* out, std::ptrdiff_t out_stride) {
  const PixelColumns from = in;  // cannot alias the pixels
  for (int x = 0; x < PixelColumns::kLines; ++x, out += out_stride) {
    HWY_UNROLL(4)
    for (std::ptrdiff_t y = 0; y < from.height; ++y)
      std::memcpy(out + y * from.pixel_bytes,
                  from.top_left + y * from.stride + x * from.pixel_bytes, 8);
  }
}

void transpose_pixels(const PixelColumns& in, std::uint8_t* out, std::ptrdiff_t out_stride) {
  HUFFJPEG_KERNEL(transpose_pixels)(in, out, out_stride);
}

void copy_past_cache(const std::uint8_t* from, std::ptrdiff_t bytes, std::uint8_t* to) {
  HUFFJPEG_KERNEL(copy_past_cache)(from, bytes, to);
}

}  // namespace huffjpeg
#endif
