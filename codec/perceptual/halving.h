// Subsamples chroma so as to undo the decoder's upsampling. A picture that came from a decoder then
// gets back the chroma that it had, however often it is saved, and any other stays sharp.
//
// A decoder makes each pixel of 3/4 of the nearest sample and 1/4 of the next. Averaging two such
// pixels gives the samples back blurred by [1 6 1] / 8. Inside a block, that only scales each
// frequency, and Steps makes up for it. Across a block's edge, it is undone here: with `edge` the
// block's last pixel and `outside` its neighbor, the block's last sample is
//
//   edge + (edge - outside) / 2
//
// and with that in place of `edge`, the block is as if it had been upsampled on its own.
#pragma once

#include <cstdint>

namespace huffjpeg::perceptual {

// The formula above, for a row at the top or bottom of a strip. The result replaces `outside`.
void unblend(const std::int16_t* edge, std::int16_t* outside, int width);

// The opposite. `alone` is that row as decoded from its own strip only. This adds `edge` less
// `unblended`, an estimate of what a decoder will blend in from the next strip.
void blend(const std::uint8_t* alone, const std::int16_t* edge, const std::int16_t* unblended,
           int width, std::uint8_t* out);

// Two rows of samples at full size; for 4:2:2, the same row twice. Each has a sample before its
// start and one after its end, and each row and the output have kVectorSlack bytes to spare.
struct RowsToHalve {
  const std::int16_t* upper = nullptr;
  const std::int16_t* lower = nullptr;
  std::int16_t* out = nullptr;
  int width = 0;  // of the output: whole blocks
};

// Averages each 2x2 samples, after unblending the left and right edges of the blocks.
void halve(const RowsToHalve& rows);

namespace plain {
void halve(const RowsToHalve& rows);
}

}  // namespace huffjpeg::perceptual
