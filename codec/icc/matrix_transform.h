// Converts pixels through a profile of curves and a matrix, as nearly all RGB profiles are.
//
// Each channel's curve gives its light, the matrix mixes the three into sRGB's, and sRGB's curve
// gives the levels. Vectors have no quick way to look up a table of 256 entries, but they do for
// one of 16. So each curve is made of 16 parabolas. It is all integer arithmetic, and the same on
// every CPU.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "codec/color/to_pixels.h"

namespace huffjpeg {

// From a piece, 0 to 15, and a place to start + t * (slope + t * bend), in 16 bits. To get t, the
// place's lowest byte is read as a signed number and divided by 128.
struct Parabolas {
  // A 16-bit number for each piece, as vectors look them up.
  struct Numbers {
    int operator[](int piece) const {
      return static_cast<std::int16_t>(high[piece] << 8 | low[piece]);
    }

    alignas(16) std::array<std::uint8_t, 16> low{};
    std::array<std::uint8_t, 16> high{};
  };

  int at(int piece, int place) const;

  Numbers start;
  Numbers slope;
  Numbers bend;
};

struct MatrixTransform {
  using Light = std::array<float, 3>;  // a linear sRGB color, which may lie outside 0..1

  // `ramps` has the 256 levels of each channel, with the other two at 0. There is no result if the
  // curves are too uneven, or the primaries too far from sRGB's.
  static std::optional<MatrixTransform> fit(std::span<const Light, 3 * 256> ramps);

  static constexpr int kWhite = 1 << 14;  // in light
  static constexpr int kLevelBits = 6;    // the fraction bits of `to_levels`

  std::array<Parabolas, 3> to_light;  // a piece is 16 levels, and a place is the level
  // Gray stays gray, so each row of the matrix adds up to 1. It is applied as: a channel's own
  // light, plus these parts, out of 32768, of how much more the next channel has and the one after
  // that.
  std::array<std::array<std::int16_t, 2>, 3> of_others{};
  // The place is the upper 16 bits of the light as a float, and the piece its exponent modulo 16.
  Parabolas to_levels;
};

// As to_pixels(), from RGB or YCbCr to a format of 8 bits and three colors. A fourth row is alpha.
void convert_to_srgb(const MatrixTransform& transform, const ComponentRows& rows, ColorSpace space,
                     int width, PixelFormat format, std::uint8_t* out);

namespace plain {
void convert_to_srgb(const MatrixTransform& transform, const ComponentRows& rows, ColorSpace space,
                     int width, PixelFormat format, std::uint8_t* out);
}

}  // namespace huffjpeg
