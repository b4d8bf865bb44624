// For tests: ICC profiles of every kind, and LittleCMS's own transform as the oracle.
#pragma once

#include <map>
#include <string>

#include "codec/support/bytes.h"
#include "huffjpeg/image.h"

namespace huffjpeg::test {

// By name: "display p3", "adobe rgb", "prophoto", "linear", "gray", "rgb table" and "cmyk".
const std::map<std::string, Bytes>& profiles();
// sRGB's curve is a formula if `points` is 0, and otherwise a table.
Bytes srgb_profile(int points);

// Puts the profile after the JPEG's start marker, in as many segments as it needs.
Bytes with_profile(Bytes jpeg, ByteSpan profile);

// A 64x48 JPEG with the profile of that name, and as many components as that needs.
Bytes photo_in(const std::string& profile);

// From gray, RGB or CMYK pixels to RGB. `back` goes from sRGB to an RGB profile.
Image through_lcms(const Image& image, ByteSpan profile, bool back = false);

}  // namespace huffjpeg::test
