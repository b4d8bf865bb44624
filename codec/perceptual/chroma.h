// Choices about chroma: whether to subsample it, and how Cb can help Cr.
#pragma once

#include <cstdint>
#include <span>

#include "codec/perceptual/full_row.h"
#include "codec/perceptual/steps.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::perceptual {

// 4:4:4 if 4:2:0 would lose color detail that this quality would otherwise keep, judged on a
// sample of the rows; otherwise 4:2:0. A higher quality never goes back to 4:2:0.
Subsampling choose_subsampling(const ImageView& image, double quality, FullRows& scratch);

// An error in Cr also shifts a color along the eye's blue-yellow axis. This moves Cb's
// coefficients against `share` of that error, before Cb is quantized.
void offset_cr_error(std::span<const dct::Block> cr, const dct::Block* cr_levels,
                     const Steps& cr_steps, float share, dct::Block* cb);

}  // namespace huffjpeg::perceptual
