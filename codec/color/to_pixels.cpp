#include "codec/color/to_pixels.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "codec/color/formats.h"
#include "huffman/compiler.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/color/to_pixels.cpp"
#include <hwy/foreach_target.h>

#include "codec/color/pixels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::deep_to_pixels;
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
  if constexpr (kSpace == ColorSpace::ycbcr || kSpace == ColorSpace::ycck) c = rgb_of(c);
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

// For samples of up to 12 bits. The weights do not fit 16 bits, so whole multiples of 65536 are
// added apart.
HWY_INLINE std::array<U16, 4> deep_rgb_of(std::array<U16, 4> c, int precision) {
  const I16 middle = hn::Set(kI16, static_cast<std::int16_t>(1 << (precision - 1)));
  const I16 cb = hn::Sub(hn::BitCast(kI16, c[1]), middle);
  const I16 cr = hn::Sub(hn::BitCast(kI16, c[2]), middle);
  const auto pairs = pair_up(cb, cr);
  const auto channel = [&](I16 whole, const Weights& rest) HWY_ATTR {
    const I16 part = pack_rounded<16>(weigh_pairs(pairs[0], rest), weigh_pairs(pairs[1], rest));
    const I16 sum = hn::Add(hn::Add(hn::BitCast(kI16, c[0]), whole), part);
    return hn::BitCast(kU16, hn::Min(hn::Max(sum, hn::Zero(kI16)), hn::BitCast(kI16, c[3])));
  };
  return {channel(cr, {0, kCrInRed - 65536}),
          channel(hn::Neg(cr), {kCbInGreen, kCrInGreen + 65536}),
          channel(hn::Add(cb, cb), {kCbInBlue - 2 * 65536, 0}), c[3]};
}

// (v * 255 + most / 2) / most. To divide by 2^p - 1, add the quotient by 2^p, and divide by that.
HWY_INLINE auto to_8_bits(U16 v, int precision) {
  const auto half = [&](auto some) HWY_ATTR {
    const I32 wide = hn::PromoteTo(kI32, some);
    const I32 sum =
        hn::Add(hn::Sub(hn::ShiftLeft<8>(wide), wide), hn::Set(kI32, 1 << (precision - 1)));
    return hn::ShiftRightSame(hn::Add(sum, hn::ShiftRightSame(sum, precision)), precision);
  };
  const hn::Half<decltype(kU16)> halves;
  const I16 levels = quads_in_order(pack(half(hn::LowerHalf(v)), half(hn::UpperHalf(halves, v))));
  return hn::DemoteTo(hn::Half<decltype(kU8)>(), levels);
}

template <class Lanes, class Vector>
HWY_INLINE void store_channels(Lanes lanes, const std::array<Vector, 4>& c, int channels,
                               std::uint8_t* bytes) {
  auto* const out = reinterpret_cast<hn::TFromD<Lanes>*>(bytes);
  if (channels == 1) hn::StoreU(c[0], lanes, out);
  if (channels == 3) hn::StoreInterleaved3(c[0], c[1], c[2], lanes, out);
  if (channels == 4) hn::StoreInterleaved4(c[0], c[1], c[2], c[3], lanes, out);
}

void deep_to_pixels(const DeepComponentRows& all, int precision, ColorSpace space, int width,
                    PixelFormat format, std::uint8_t* out) {
  using enum ColorSpace;
  const int channels = bytes_per_pixel(with_bits(format, 8));
  const bool is_gray = space == gray || (space == ycbcr && channels == 1);
  const bool is_color = channels > 1 && (space == rgb || (space == ycbcr && precision <= 12));
  if (!(is_gray || is_color) || width < kShorts || precision < 8)
    return plain::deep_to_pixels(all, precision, space, width, format, out);

  const DeepComponentRows rows = is_color ? all : DeepComponentRows{all[0], all[0], all[0]};
  const U16 most = hn::Set(kU16, static_cast<std::uint16_t>((1 << precision) - 1));
  const int pixel_bytes = bytes_per_pixel(format);
  for (int next = 0; next < width; next += kShorts) {
    const int x = std::min(next, width - kShorts);  // the last vector overlaps the one before
    std::array c{hn::LoadU(kU16, rows[0] + x), hn::LoadU(kU16, rows[1] + x),
                 hn::LoadU(kU16, rows[2] + x), most};
    if (is_color && space == ycbcr) c = deep_rgb_of(c, precision);
    if (blue_comes_first(format)) c = {c[2], c[1], c[0], c[3]};
    if (has_16_bits(format)) {
      store_channels(kU16, c, channels, out + x * pixel_bytes);
    } else {
      const hn::Half<decltype(kU8)> bytes;
      const std::array narrow{to_8_bits(c[0], precision), to_8_bits(c[1], precision),
                              to_8_bits(c[2], precision), hn::Set(bytes, 255)};
      store_channels(bytes, narrow, channels, out + x * pixel_bytes);
    }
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

void plain::deep_to_pixels(const DeepComponentRows& rows, int precision, ColorSpace space,
                           int width, PixelFormat format, std::uint8_t* out) {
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

void to_pixels(const ComponentRows& rows, ColorSpace space, int width, PixelFormat format,
               std::uint8_t* out) {
  HUFFJPEG_KERNEL(to_pixels)(rows, space, width, format, out);
}

void deep_to_pixels(const DeepComponentRows& rows, int precision, ColorSpace space, int width,
                    PixelFormat format, std::uint8_t* out) {
  HUFFJPEG_KERNEL(deep_to_pixels)(rows, precision, space, width, format, out);
}

}  // namespace huffjpeg
#endif
