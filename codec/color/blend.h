// JPEG has no transparency, so what would show through must be put into the pixels.
#pragma once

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
