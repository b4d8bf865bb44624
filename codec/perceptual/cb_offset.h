// An error in Cr also shifts a color along the eye's blue-yellow axis, so Cb can take some of it
// back.
#pragma once

#include <span>

#include "codec/perceptual/steps.h"

namespace huffjpeg::perceptual {

// Moves Cb's coefficients against `share` of Cr's error, before Cb is quantized.
void offset_cr_error(std::span<const dct::Block> cr, const dct::Block* cr_levels,
                     const Steps& cr_steps, float share, dct::Block* cb);

}  // namespace huffjpeg::perceptual
