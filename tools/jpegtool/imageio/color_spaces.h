// How the color space that a file names reaches the JPEG. Other primaries than sRGB's are described
// by a profile, which loses nothing. A curve far from sRGB's is converted.
#pragma once

#include <optional>

#include "tools/jpegtool/imageio/sample_conversion.h"

namespace huffjpeg::imageio {

// From the code points of ITU-T H.273, as in PNG's cICP chunk and HEIF's nclx box. Nothing if
// either is unknown.
std::optional<SampleMeaning> meaning_of_codes(int primaries, int transfer);

bool are_nearly_srgb(const Primaries& primaries);

// Gives the picture the profile that its pixels will need, if any. Returns `meaning` if the samples
// must go through convert_samples(), which they never do with `keeps_samples`.
std::optional<SampleMeaning> adopt_meaning(const SampleMeaning& meaning, bool is_gray,
                                           bool keeps_samples, Picture& picture);

// Drops, with a warning, a profile that a viewer would pass over: one that is broken, or is for
// none of these kinds of pixel. Returns whether the picture still has a profile.
bool keep_usable_profile(Picture& picture, std::initializer_list<PixelFormat> formats);

}  // namespace huffjpeg::imageio
