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

// The weights do not fit 16 bits, so whole multiples of 65536 are added apart. Red's remainder is
// odd, but halving it changes none of the 256 results.
HWY_INLINE std::array<I16, 3> rgb_of(I16 luma, I16 cb, I16 cr) {
  cb = hn::Sub(cb, hn::Set(kI16, 128));
  cr = hn::Sub(cr, hn::Set(kI16, 128));
  const auto green_part = [](I16 pairs) HWY_ATTR {
    const I32 sum = weigh_pairs(pairs, kCbInGreen, kCrInGreen + 65536);
    return hn::ShiftRight<16>(hn::Add(sum, hn::Set(kI32, 32768)));
  };
  const I16 red = hn::MulFixedPoint15(cr, hn::Set(kI16, (kCrInRed - 65536) / 2));
  const I16 green = pack(green_part(hn::InterleaveLower(kI16, cb, cr)),
                         green_part(hn::InterleaveUpper(kI16, cb, cr)));
  const I16 blue = hn::MulFixedPoint15(cb, hn::Set(kI16, (kCbInBlue - 2 * 65536) / 2));
  return {hn::Add(hn::Add(luma, cr), red), hn::Add(hn::Sub(luma, cr), green),
          hn::Add(hn::Add(luma, hn::Add(cb, cb)), blue)};
}

template <bool kYCbCr, bool kBlueFirst>
HWY_INLINE Channels channels_at(const ComponentRows& rows, int x) {
  Channels c{hn::LoadU(kU8, rows[0] + x), hn::LoadU(kU8, rows[1] + x), hn::LoadU(kU8, rows[2] + x)};
  if constexpr (kYCbCr) {
    const auto lower = rgb_of(widen_lower(c.first), widen_lower(c.green), widen_lower(c.third));
    const auto upper = rgb_of(widen_upper(c.first), widen_upper(c.green), widen_upper(c.third));
    c = {pack(lower[0], upper[0]), pack(lower[1], upper[1]), pack(lower[2], upper[2])};
  }
  return kBlueFirst ? Channels{c.third, c.green, c.first} : c;
}

template <bool kYCbCr, bool kBlueFirst, int kPixelBytes>
void convert_row(const ComponentRows& rows, int width, std::uint8_t* HWY_RESTRICT out) {
  if (width < kBytes) {
    std::array<std::uint8_t, kBytes * kPixelBytes> whole;
    store_pixels<kPixelBytes>(channels_at<kYCbCr, kBlueFirst>(rows, 0), whole.data());
    std::memcpy(out, whole.data(), static_cast<std::size_t>(width) * kPixelBytes);
    return;
  }
  for (int next = 0; next < width; next += kBytes) {
    const int x = std::min(next, width - kBytes);  // the last vector overlaps the one before
    for (int line = 0; line < kBytes * kPixelBytes; line += 64)
      prefetch_to_write(out + x * kPixelBytes, 4096 + line);
    store_pixels<kPixelBytes>(channels_at<kYCbCr, kBlueFirst>(rows, x), out + x * kPixelBytes);
  }
}

template <bool kYCbCr>
void convert_row(const ComponentRows& rows, int width, PixelFormat format, std::uint8_t* out) {
  if (format == PixelFormat::rgb) convert_row<kYCbCr, false, 3>(rows, width, out);
  if (format == PixelFormat::bgr) convert_row<kYCbCr, true, 3>(rows, width, out);
  if (format == PixelFormat::rgba) convert_row<kYCbCr, false, 4>(rows, width, out);
  if (format == PixelFormat::bgra) convert_row<kYCbCr, true, 4>(rows, width, out);
}

void to_pixels(const ComponentRows& rows, ColorSpace space, int width, PixelFormat format,
               std::uint8_t* out) {
  const bool has_luma = space == ColorSpace::gray || space == ColorSpace::ycbcr;
  if (format == PixelFormat::gray && has_luma) {
    std::memcpy(out, rows[0], width);
  } else if (space == ColorSpace::ycbcr) {
    convert_row<true>(rows, width, format, out);
  } else if (space == ColorSpace::gray) {
    convert_row<false>({rows[0], rows[0], rows[0]}, width, format, out);
  } else if (space == ColorSpace::rgb && format != PixelFormat::gray) {
    convert_row<false>(rows, width, format, out);
  } else {
    plain::to_pixels(rows, space, width, format, out);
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
  // Adobe stores the light that each ink lets through, so inks multiply.
  const auto times_black = [&](std::int64_t ink) { return (ink * p[3] + most / 2) / most; };
  return {times_black(p[0]), times_black(p[1]), times_black(p[2]), most};
}

// Gives each channel of each pixel to `put`, in the order of a format of 8 bits.
template <class Rows, class Put>
HWY_INLINE void for_each_channel(const Rows& rows, ColorSpace space, int width, PixelFormat format,
                                 std::int64_t most, const Put& put) {
  const int channels = bytes_per_pixel(format);
  for (int x = 0; x < width; ++x) {
    Pixel p = convert(rows, x, space, format, most);
    if (format == PixelFormat::gray) {
      p[0] = (kRedInLuma * p[0] + kGreenInLuma * p[1] + kBlueInLuma * p[2] + 32768) >> 16;
    }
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
