// From pixels to the samples that the forward DCT takes: YCbCr (T.871 section 7) with chroma
// averaged down, in one pass.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "dct/forward_dct.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

// The one or two rows of pixels that make one row of chroma. Samples are centered on zero and carry
// dct::kFractionBits. Each output row needs room for `padded_width` rounded up to kVectorSlack.
struct SampleRows {
  std::array<const std::uint8_t*, 2> pixels{};
  PixelFormat format = PixelFormat::rgb;
  int width = 0;
  int padded_width = 0;  // the last pixel is repeated up to here
  Sampling sampling{};   // 1x1, 2x1 or 2x2
  std::array<std::int16_t*, 2> luma{};
  std::int16_t* cb = nullptr;  // unused for gray pixels
  std::int16_t* cr = nullptr;
  // Rounds each pixel's Y, Cb and Cr to whole levels, and then each average, exactly as
  // libjpeg-turbo does. Without it, the sampling must be 1x1.
  bool whole_levels = false;
  std::size_t next_rows = 0;  // bytes from these pixels to the next call's, which are prefetched
};

void to_samples(const SampleRows& rows);

// The same in whole levels from 12 bits, in a format of 16. The samples have no fraction bits.
void deep_to_samples(const SampleRows& rows);

namespace plain {
void to_samples(const SampleRows& rows);
}

// The arithmetic that the two share.
static_assert(dct::kFractionBits == 4);
inline constexpr int kCenter = 128 << 4;
// Luma is summed with 8 fraction bits, from three truncated products. This rounds it to 4, and
// makes up for the truncation, so that gray stays exact.
inline constexpr int kLumaRounding = 8 + 1;
// Cb = (B - Y) / 1.772 and Cr = (R - Y) / 1.402, out of 32768.
inline constexpr int kCbScale = 18492;
inline constexpr int kCrScale = 23372;
// For whole levels, out of 65536: Cb = (B - G) / 2 - kRedOutOfCb * (R - G), and
// Cr = (R - G) / 2 - kBlueOutOfCr * (B - G).
inline constexpr int kRedOutOfCb = 11059;
inline constexpr int kBlueOutOfCr = 5329;

}  // namespace huffjpeg
