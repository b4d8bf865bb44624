// ICC profiles for pixels whose color space is known only by its numbers.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "huffjpeg/export.h"
#include "huffjpeg/result.h"

namespace huffjpeg {

// A color's x and y in the CIE 1931 diagram.
struct Chromaticity {
  double x = 0;
  double y = 0;
};

struct Primaries {
  Chromaticity white, red, green, blue;
};

inline constexpr Chromaticity kD65 = {0.3127, 0.3290};
inline constexpr Primaries kSrgbPrimaries = {kD65, {0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}};
inline constexpr Primaries kDisplayP3Primaries = {kD65, {0.68, 0.32}, {0.265, 0.69}, {0.15, 0.06}};

// An RGB profile for Metadata::icc. Its tone curve is the power `gamma`, or by default sRGB's
// curve. The same arguments always give the same bytes. The primaries must enclose the white.
HUFFJPEG_API Result<std::vector<std::uint8_t>> make_profile(
    const Primaries& primaries, std::optional<double> gamma = {}) noexcept;

}  // namespace huffjpeg
