// Moves luma so that each pixel keeps its brightness in spite of the errors in its chroma.
//
// Luma is a sum of gamma-coded R, G and B, so it is not brightness: in a strong color, or beside
// one, wrong chroma also makes a pixel lighter or darker. That is the dark fringe around red text.
// The eye sees brightness far more sharply than color, and luma has a sample for every pixel, so
// the encoder codes chroma first, decodes it, and lets luma take up the difference.
//
// With gamma near 2, a channel's light changes in proportion to its value. So luma moves by the
// mean of the three channels' errors, each weighted by its value and by its share of brightness.
//
// The errors are those of the decoder's real pixel, rounded and clamped. So a pixel that came from
// a decoder gets back the very luma that it had, and a picture that is saved again and again does
// not drift.
#pragma once

#include <cstdint>

#include "codec/perceptual/model.h"

namespace huffjpeg::perceptual {

// One row of pixels, whose samples were made from R, G and B. Each array needs kVectorSlack bytes
// to spare.
struct CorrectionRow {
  std::int16_t* luma = nullptr;      // samples of 8-bit range, changed in place
  const std::int16_t* cb = nullptr;  // the true samples, one for each pixel
  const std::int16_t* cr = nullptr;
  const std::uint8_t* decoded_cb = nullptr;  // as a decoder will have them, after upsampling
  const std::uint8_t* decoded_cr = nullptr;
  int width = 0;
};

// Luma stays within this of mid-gray, in 8-bit units, which leaves the DCT room for overshoot.
inline constexpr int kMaxCorrectedLuma = 160;

void correct_luma(const CorrectionRow& row, const CorrectionModel& model);

namespace plain {
void correct_luma(const CorrectionRow& row, const CorrectionModel& model);
}

}  // namespace huffjpeg::perceptual
