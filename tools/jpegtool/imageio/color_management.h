// ICC profiles, through LittleCMS. Every function may be called from several threads at once, and
// none prints anything.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "huffjpeg/image.h"
#include "tools/jpegtool/imageio/bytes.h"
#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::imageio {

// Converts with the perceptual intent. In `cmyk`, 255 is no ink. `rgb` has the same size. False,
// with `rgb` untouched, if `profile` is not a usable CMYK profile.
bool cmyk_to_srgb(const ImageView& cmyk, ByteSpan profile, const MutableImageView& rgb);

// Whether the profile has a sound header and lists the tags that a viewer needs.
bool is_usable_profile(ByteSpan profile);

// The samples that show the sRGB `color` in an RGB or gray profile; `color` itself for any other.
Color srgb_in_profile(Color color, ByteSpan profile);

// The sRGB level for each level of a gray profile. Nothing for any other profile.
std::optional<std::array<std::uint8_t, 256>> gray_levels_in_srgb(ByteSpan profile);

struct Chromaticity {
  double x = 0;
  double y = 0;
};

struct Primaries {
  Chromaticity white, red, green, blue;
};

inline constexpr Chromaticity kD65 = {0.3127, 0.3290};
inline constexpr Primaries kSrgbPrimaries = {kD65, {0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}};

// Whether they span a triangle with the white inside it. The functions below need that.
bool are_usable(const Primaries& primaries);

// An RGB profile whose curve is the power `exponent`, or else sRGB's. The same arguments always
// give the same bytes.
std::vector<std::uint8_t> make_profile(const Primaries& primaries, std::optional<double> exponent);

// Row i is the linear sRGB color of primary i, which may lie outside 0..1.
using ColorMatrix = std::array<std::array<float, 3>, 3>;
ColorMatrix primaries_in_srgb(const Primaries& primaries);

}  // namespace huffjpeg::imageio
