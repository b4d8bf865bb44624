// Pixels in memory.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

namespace huffjpeg {

// Eight bits per channel, in the order named. Decoding sets alpha to 255, and encoding blends it
// onto a background. Colors are not multiplied by alpha. `cmyk` is for decoding four-component
// files only, and is as stored: in Adobe's files 255 is no ink.
//
// The formats that end in 16 are for 12-bit and lossless files. Each channel is a 16-bit number in
// native byte order, and holds the file's own value, from 0 to 2^precision - 1. Decoding sets alpha
// to that maximum.
enum class PixelFormat {
  gray,
  rgb,
  bgr,
  rgba,
  bgra,
  cmyk,
  gray16 = 16,
  rgb16,
  bgr16,
  rgba16,
  bgra16,
  cmyk16
};

constexpr bool has_16_bits(PixelFormat format) { return format >= PixelFormat::gray16; }

// The same channels, with 8 or 16 bits.
constexpr PixelFormat with_bits(PixelFormat format, int bits) {
  return static_cast<PixelFormat>(static_cast<int>(format) % 16 + (bits > 8 ? 16 : 0));
}

constexpr int bytes_per_pixel(PixelFormat format) {
  const int size = has_16_bits(format) ? 2 : 1;
  format = with_bits(format, 8);
  if (format == PixelFormat::gray) return size;
  return size * (format == PixelFormat::rgb || format == PixelFormat::bgr ? 3 : 4);
}

// A view of pixels, which does not own them.
template <class Byte>
struct BasicImageView {
  Byte* data = nullptr;  // the top left pixel
  int width = 0;
  int height = 0;
  std::ptrdiff_t stride = 0;  // bytes from a row to the one below; may be negative; 0 means packed
  PixelFormat format = PixelFormat::rgb;

  Byte* row(int y) const {
    return data + y * (stride != 0 ? stride : std::ptrdiff_t{width} * bytes_per_pixel(format));
  }

  // A mutable view converts to a read-only one.
  template <class Const,
            class = std::enable_if_t<std::is_same_v<Const, const Byte> && !std::is_const_v<Byte>>>
  operator BasicImageView<Const>() const {  // NOLINT(google-explicit-constructor)
    return {data, width, height, stride, format};
  }
};
using ImageView = BasicImageView<const std::uint8_t>;
using MutableImageView = BasicImageView<std::uint8_t>;

// Pixels with no padding between rows, top row first.
struct Image {
  int width = 0;
  int height = 0;
  PixelFormat format = PixelFormat::rgb;
  std::vector<std::uint8_t> pixels{};

  ImageView view() const {
    return {pixels.data(), width, height, std::ptrdiff_t{width} * bytes_per_pixel(format), format};
  }
  MutableImageView view() {
    return {pixels.data(), width, height, std::ptrdiff_t{width} * bytes_per_pixel(format), format};
  }
};

struct Size {
  int width = 0;
  int height = 0;

  bool operator==(const Size&) const = default;
};

struct Rect {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
};

// Red, green and blue.
using Rgb = std::array<std::uint8_t, 3>;

}  // namespace huffjpeg
