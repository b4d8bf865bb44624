// JPEG has no transparency, so what would show through must be put into the pixels.
#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "codec/color/formats.h"

namespace huffjpeg {

// In place, on the stored values as a browser does it. The pixels are rgba or bgra, and their
// colors are not multiplied by their alpha.
inline void blend_onto(Rgb background, PixelFormat format, std::span<std::uint8_t> pixels) {
  if (blue_comes_first(format)) std::swap(background[0], background[2]);
  for (std::size_t at = 0; at < pixels.size(); at += 4) {
    const unsigned alpha = pixels[at + 3];
    if (alpha == 255) continue;
    for (std::size_t c = 0; c < 3; ++c) {
      pixels[at + c] = static_cast<std::uint8_t>(
          (pixels[at + c] * alpha + background[c] * (255 - alpha) + 127) / 255);
    }
  }
}

}  // namespace huffjpeg
