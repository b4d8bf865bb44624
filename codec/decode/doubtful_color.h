// A lossless file with a JFIF segment says that it holds YCbCr, but raw converters write RGB that
// way.
#pragma once

#include "codec/frame/frame.h"
#include "codec/markers/metadata.h"

namespace huffjpeg {

bool has_doubtful_color(const Frame& frame, std::span<const Segment> segments);

// For a strip of such a file. YCbCr that was stored without loss converts back to colors that
// exist, so this throws if many samples come out far brighter than white or darker than black.
void require_plausible_ycbcr(const Frame& frame, const dct::Block* strip);

}  // namespace huffjpeg
