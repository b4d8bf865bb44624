// What the readers need of LittleCMS besides the library's conversion to sRGB. Every function may
// be called from several threads at once, and none prints anything.
#pragma once

#include <array>

#include "huffjpeg/color.h"
#include "tools/jpegtool/imageio/bytes.h"
#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::imageio {

// Whether the profile has a sound header and lists the tags that a viewer needs.
bool is_usable_profile(ByteSpan profile);

// The samples that show the sRGB `color` in an RGB or gray profile; `color` itself for any other.
Color srgb_in_profile(Color color, ByteSpan profile);

// In place. The pixels have L, a + 128 and b + 128 in 8 bits each, and a fourth channel is kept.
void lab_to_srgb(std::span<std::uint8_t> pixels, int channels);

// Row i is the linear sRGB color of primary i, which may lie outside 0..1. make_profile() must
// accept the primaries.
using ColorMatrix = std::array<std::array<float, 3>, 3>;
ColorMatrix primaries_in_srgb(const Primaries& primaries);

}  // namespace huffjpeg::imageio
