#include "codec/decode/doubtful_color.h"

#include <algorithm>
#include <cstdlib>

#include "codec/color/to_pixels.h"

namespace huffjpeg {

bool has_doubtful_color(const Frame& frame, std::span<const Segment> segments) {
  return frame.process == Process::lossless && frame.color_space == ColorSpace::ycbcr &&
         frame.max_horizontal * frame.max_vertical == 1 &&
         std::ranges::any_of(segments,
                             [](const Segment& s) { return kind_of(s) == SegmentKind::jfif; });
}

// A lossless frame's blocks hold samples, centered on zero. The strip's first row stands for all.
void require_plausible_ycbcr(const Frame& frame, const dct::Block* strip) {
  const std::int64_t farthest = (std::int64_t{9} << (frame.precision - 1)) / 8 + 2;
  int impossible = 0;
  for (int x = 0; x < frame.width; ++x) {
    const auto sample = [&](int c) -> std::int64_t {
      return frame.components[c].row(strip, 0)[x / 8][x % 8];
    };
    const auto is_far = [&](std::int64_t chroma) {
      return std::abs(sample(0) + chroma / 65536) > farthest;
    };
    impossible += is_far(kCrInRed * sample(2)) || is_far(kCbInBlue * sample(1)) ||
                          is_far(kCbInGreen * sample(1) + kCrInGreen * sample(2))
                      ? 1
                      : 0;
  }
  if (impossible <= frame.width / 4) return;
  fail(ErrorCode::corrupt,
       "the file says that it holds YCbCr, but its samples cannot be: set stored_color to rgb",
       Remedy::stored_color);
}

}  // namespace huffjpeg
