// Facts about pixel formats that both directions of color conversion need.
#pragma once

#include <cstring>

#include "huffjpeg/image.h"

namespace huffjpeg {

// The weights of luma (T.871 section 7), out of 65536.
inline constexpr int kRedInLuma = 19595;
inline constexpr int kGreenInLuma = 38470;
inline constexpr int kBlueInLuma = 7471;

template <class Number>
constexpr Number luma_of(Number red, Number green, Number blue) {
  return (kRedInLuma * red + kGreenInLuma * green + kBlueInLuma * blue + 32768) >> 16;
}

constexpr std::uint8_t luma_of(const Rgb& color) {
  return static_cast<std::uint8_t>(luma_of<int>(color[0], color[1], color[2]));
}

// Adobe stores the light that each ink lets through, from 0 to `most`, so inks multiply.
template <class Number>
constexpr Number times_black(Number ink, Number black, Number most) {
  return (ink * black + most / 2) / most;
}

// Of the JPEG that holds such pixels.
constexpr int components_of(PixelFormat format) {
  format = with_bits(format, 8);
  return format == PixelFormat::gray ? 1 : format == PixelFormat::cmyk ? 4 : 3;
}

constexpr bool has_alpha(PixelFormat format) {
  return with_bits(format, 8) == PixelFormat::rgba || with_bits(format, 8) == PixelFormat::bgra;
}

constexpr bool blue_comes_first(PixelFormat format) {
  return with_bits(format, 8) == PixelFormat::bgr || with_bits(format, 8) == PixelFormat::bgra;
}

// Samples of 16 bits need not be aligned.
template <class Sample>
int sample_at(const std::uint8_t* samples, std::size_t index) {
  Sample sample = 0;
  std::memcpy(&sample, samples + index * sizeof sample, sizeof sample);
  return sample;
}

// Of a packed image.
constexpr std::uint64_t image_bytes(int width, int height, PixelFormat format) {
  return static_cast<std::uint64_t>(width) * height * bytes_per_pixel(format);
}

}  // namespace huffjpeg
