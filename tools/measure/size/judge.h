// Measures how a decoded picture differs from its source, in the ways that SSIMULACRA 2 describes:
// in the XYB color space of ISO/IEC 18181-1, at six scales, by structure and by edges. It is many
// times as quick as that metric's program. It gives no score: the fit weighs these errors so
// that their sum predicts the program's.
#pragma once

#include <array>

#include "huffjpeg/image.h"

namespace huffjpeg::measure {

// Each is a map with a value for every pixel, summed up by its mean and by its 4-norm.
struct ChannelErrors {
  using Norms = std::array<float, 2>;
  Norms structure;     // 1 - SSIM
  Norms added_edges;   // as by ringing and blocks
  Norms missed_edges;  // as by blur
};

// For X, Y and B, at full size and then at each halving. The eye cannot see color at full size,
// so X and B have zeros there.
using Errors = std::array<std::array<ChannelErrors, 3>, 6>;

// Both are RGB, and of one size.
Errors judge(const ImageView& source, const ImageView& decoded);

}  // namespace huffjpeg::measure
