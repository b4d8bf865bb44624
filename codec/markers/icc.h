// What can be read from an ICC profile (ICC.1) without a color engine. Most files have an sRGB
// profile or none, and opening one with LittleCMS would take longer than decoding a thumbnail.
#pragma once

#include "codec/support/bytes.h"

namespace huffjpeg {

// 1, 3 or 4 for a gray, RGB or CMYK profile, of which the start is enough; otherwise 0.
int components_in_profile(ByteSpan profile);

// Whether it describes colors by lookup tables, which then outrank its matrix and curves.
bool has_lookup_tables(ByteSpan profile);

// Whether its primaries and curves are sRGB's, as nearly as the usual sRGB profiles agree with each
// other. A gray profile needs only the curve.
bool is_srgb(ByteSpan profile);

// From linear light to an sRGB sample, both from 0 to 1 (IEC 61966-2-1).
double linear_to_srgb(double light);

}  // namespace huffjpeg
