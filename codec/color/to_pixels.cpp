#include "codec/color/to_pixels.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "codec/color/formats.h"
#include "huffman/compiler.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/color/to_pixels.cpp"
#include <hwy/foreach_target.h>

#include "codec/color/pixels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::to_pixels;
#else

// (ink * black + 127) / 255.
HWY_INLINE U8 times_black(U8 ink, U8 black) {
  const auto half = [](I16 a, I16 b) HWY_ATTR {
    const U16 product = hn::Add(hn::BitCast(kU16, hn::Mul(a, b)), hn::Set(kU16, 128));
    return hn::BitCast(kI16, hn::MulHigh(product, hn::Set(kU16, 257)));
  };
  return pack(half(widen_lower(ink), widen_lower(black)),
              half(widen_upper(ink), widen_upper(black)));
}

template <ColorSpace kSpace, PixelFormat kFormat>
HWY_INLINE void convert_vector(const ComponentRows& rows, int x, std::uint8_t* out) {
  Channels c{hn::LoadU(kU8, rows[0] + x), hn::LoadU(kU8, rows[1] + x), hn::LoadU(kU8, rows[2] + x)};
  U8 fourth = hn::Set(kU8, 255);
  if constexpr (kSpace == ColorSpace::ycbcr || kSpace == ColorSpace::ycck) {
    const auto lower = rgb_of(widen_lower(c.first), widen_lower(c.green), widen_lower(c.third));
    const auto upper = rgb_of(widen_upper(c.first), widen_upper(c.green), widen_upper(c.third));
    c = {pack(lower[0], upper[0]), pack(lower[1], upper[1]), pack(lower[2], upper[2])};
  }
  if constexpr (kSpace == ColorSpace::ycck)
    c = {hn::Not(c.first), hn::Not(c.green), hn::Not(c.third)};
  if constexpr (kFormat == PixelFormat::cmyk) {
    fourth = hn::LoadU(kU8, rows[3] + x);
  } else if constexpr (kSpace == ColorSpace::cmyk || kSpace == ColorSpace::ycck) {
    const U8 black = hn::LoadU(kU8, rows[3] + x);
    c = {times_black(c.first, black), times_black(c.green, black), times_black(c.third, black)};
  }
  if constexpr (blue_comes_first(kFormat)) c = {c.third, c.green, c.first};
  store_pixels<bytes_per_pixel(kFormat)>(c, fourth, out);
}

template <ColorSpace kSpace, PixelFormat kFormat>
void convert_row(const ComponentRows rows, int width, std::uint8_t* HWY_RESTRICT out) {
  constexpr int kPixelBytes = bytes_per_pixel(kFormat);
  std::array<std::uint8_t, kBytes * kPixelBytes> whole;  // for a row that is less than a vector
  std::uint8_t* const to = width < kBytes ? whole.data() : out;
  const int last = std::max(width - kBytes, 0);
  for (int next = 0; next < width; next += kBytes) {
    const int x = std::min(next, last);  // the last vector overlaps the one before
    for (int line = 0; line < kBytes * kPixelBytes; line += 64)
      prefetch_to_write(to + x * kPixelBytes, 4096 + line);
    convert_vector<kSpace, kFormat>(rows, x, to + x * kPixelBytes);
  }
  if (width < kBytes) std::memcpy(out, whole.data(), static_cast<std::size_t>(width) * kPixelBytes);
}

template <ColorSpace kSpace>
void convert_row(const ComponentRows& rows, int width, PixelFormat format, std::uint8_t* out) {
  using enum PixelFormat;
  if (format == rgb) convert_row<kSpace, rgb>(rows, width, out);
  if (format == bgr) convert_row<kSpace, bgr>(rows, width, out);
  if (format == rgba) convert_row<kSpace, rgba>(rows, width, out);
  if (format == bgra) convert_row<kSpace, bgra>(rows, width, out);
  if constexpr (kSpace == ColorSpace::cmyk || kSpace == ColorSpace::ycck) {
    if (format == cmyk) convert_row<kSpace, cmyk>(rows, width, out);
  }
}

void to_pixels(const ComponentRows& rows, ColorSpace space, int width, PixelFormat format,
               std::uint8_t* out) {
  using enum ColorSpace;
  if (format == PixelFormat::gray && (space == gray || space == ycbcr)) {
    std::memcpy(out, rows[0], width);
  } else if (format == PixelFormat::gray || space == two_channels) {
    plain::to_pixels(rows, space, width, format, out);
  } else {
    if (space == ycbcr) convert_row<ycbcr>(rows, width, format, out);
    if (space == gray) convert_row<rgb>({rows[0], rows[0], rows[0]}, width, format, out);
    if (space == rgb) convert_row<rgb>(rows, width, format, out);
    if (space == cmyk) convert_row<cmyk>(rows, width, format, out);
    if (space == ycck) convert_row<ycck>(rows, width, format, out);
  }
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {
namespace {

// Samples go from 0 to `most`, and so do the channels that are made of them.
using Pixel = std::array<std::int64_t, 4>;

HWY_INLINE Pixel ycbcr_to_rgb(const Pixel& in, std::int64_t most) {
  const std::int64_t cb = in[1] - (most + 1) / 2;
  const std::int64_t cr = in[2] - (most + 1) / 2;
  const auto channel = [&](std::int64_t product) {
    return std::clamp<std::int64_t>(in[0] + ((product + 32768) >> 16), 0, most);
  };
  return {channel(kCrInRed * cr), channel(kCbInGreen * cb + kCrInGreen * cr),
          channel(kCbInBlue * cb), in[3]};
}

// RGBA, or CMYK if that is the format.
template <class Rows>
HWY_INLINE Pixel convert(const Rows& rows, int x, ColorSpace space, PixelFormat format,
                         std::int64_t most) {
  if (space == ColorSpace::gray || (space == ColorSpace::ycbcr && format == PixelFormat::gray)) {
    return {rows[0][x], rows[0][x], rows[0][x], most};
  }
  if (space == ColorSpace::two_channels) return {rows[0][x], rows[1][x], 0, most};
  const bool inks = space == ColorSpace::cmyk || space == ColorSpace::ycck;
  Pixel p = {rows[0][x], rows[1][x], rows[2][x], inks ? rows[3][x] : most};
  if (space == ColorSpace::ycbcr || space == ColorSpace::ycck) p = ycbcr_to_rgb(p, most);
  if (space == ColorSpace::ycck) p = {most - p[0], most - p[1], most - p[2], p[3]};
  if (!inks || format == PixelFormat::cmyk) return p;
  const auto light = [&](std::int64_t ink) { return times_black(ink, p[3], most); };
  return {light(p[0]), light(p[1]), light(p[2]), most};
}

// Gives each channel of each pixel to `put`, in the order of a format of 8 bits.
template <class Rows, class Put>
HWY_INLINE void for_each_channel(const Rows& rows, ColorSpace space, int width, PixelFormat format,
                                 std::int64_t most, const Put& put) {
  const int channels = bytes_per_pixel(format);
  for (int x = 0; x < width; ++x) {
    Pixel p = convert(rows, x, space, format, most);
    if (format == PixelFormat::gray) p[0] = luma_of(p[0], p[1], p[2]);
    if (blue_comes_first(format)) std::swap(p[0], p[2]);
    for (int i = 0; i < channels; ++i) put(static_cast<std::uint32_t>(p[i]));
  }
}

}  // namespace

void plain::to_pixels(const ComponentRows& rows, ColorSpace space, int width, PixelFormat format,
                      std::uint8_t* out) {
  for_each_channel(rows, space, width, format, 255,
                   [&](std::uint32_t value) { *out++ = static_cast<std::uint8_t>(value); });
}

void deep_to_pixels(const DeepComponentRows& rows, int precision, ColorSpace space, int width,
                    PixelFormat format, std::uint8_t* out) {
  const std::uint32_t most = (1U << precision) - 1;
  const bool keeps_depth = has_16_bits(format);
  for_each_channel(rows, space, width, with_bits(format, 8), most, [&](std::uint32_t value) {
    if (keeps_depth) {
      const auto word = static_cast<std::uint16_t>(value);
      std::memcpy(std::exchange(out, out + sizeof word), &word,
                  sizeof word);  // `out` may be unaligned
    } else {
      *out++ = static_cast<std::uint8_t>((value * 255 + most / 2) / most);
    }
  });
}

HWY_EXPORT(to_pixels);
void to_pixels(const ComponentRows& rows, ColorSpace space, int width, PixelFormat format,
               std::uint8_t* out) {
  HWY_DYNAMIC_DISPATCH(to_pixels)(rows, space, width, format, out);
}

}  // namespace huffjpeg
#endif
