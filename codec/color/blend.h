// JPEG has no transparency, so what would show through must be put into the pixels.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>

#include "codec/color/formats.h"

namespace huffjpeg {

template <class Sample, class Most>
void blend_samples(const Rgb& background, Most most, std::span<std::uint8_t> pixels) {
  for (std::size_t at = 0; at < pixels.size() / sizeof(Sample); at += 4) {
    const unsigned alpha = sample_at<Sample>(pixels.data(), at + 3);
    if (alpha == most) continue;
    for (std::size_t c = 0; c < 3; ++c) {
      const unsigned behind = (background[c] * most + 127) / 255;
      const auto blended = static_cast<Sample>(
          (sample_at<Sample>(pixels.data(), at + c) * alpha + behind * (most - alpha) + most / 2) /
          most);
      std::memcpy(&pixels[(at + c) * sizeof blended], &blended, sizeof blended);
    }
  }
}

template <class Sample>
bool is_opaque(const ImageView& rows, unsigned most) {
  using Pixel = std::conditional_t<sizeof(Sample) == 1, std::uint32_t, std::uint64_t>;
  Pixel common = ~Pixel{0};  // the bits that every pixel has; compilers make vector code of this
  const auto alpha = [&] { return std::bit_cast<std::array<Sample, 4>>(common)[3]; };
  for (int y = 0; y < rows.height && alpha() >= most; ++y) {
    const std::uint8_t* const row = rows.row(y);
    for (int x = 0; x < rows.width; ++x) {
      Pixel pixel = 0;
      std::memcpy(&pixel, row + x * sizeof pixel, sizeof pixel);
      common &= pixel;
    }
  }
  return alpha() == most;
}

// The pixels have alpha.
inline bool is_opaque(const ImageView& rows, int precision) {
  const unsigned most = (1U << precision) - 1;
  return has_16_bits(rows.format) ? is_opaque<std::uint16_t>(rows, most)
                                  : is_opaque<std::uint8_t>(rows, most);
}

// In place, on the stored values as a browser does it. The pixels have alpha, and their colors are
// not multiplied by it.
inline void blend_onto(Rgb background, PixelFormat format, int precision,
                       std::span<std::uint8_t> pixels) {
  if (blue_comes_first(format)) std::swap(background[0], background[2]);
  const unsigned most = (1U << precision) - 1;
  if (has_16_bits(format)) return blend_samples<std::uint16_t>(background, most, pixels);
  if (precision < 8) return blend_samples<std::uint8_t>(background, most, pixels);
  // As a constant, which spares the usual case its divisions.
  blend_samples<std::uint8_t>(background, std::integral_constant<unsigned, 255>(), pixels);
}

}  // namespace huffjpeg
