// Between Metadata and the application segments that carry it: JFIF (T.871), Exif, XMP, and ICC
// profiles in chunks (ICC.1 annex B.4).
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "codec/markers/diagnostics.h"
#include "codec/markers/marker.h"
#include "huffjpeg/image.h"

namespace huffjpeg {

enum class SegmentKind { jfif, exif, xmp, icc, multi_picture, adobe, comment, other };

SegmentKind kind_of(int code, ByteSpan payload);
inline SegmentKind kind_of(const Segment& segment) {
  return kind_of(segment.code, segment.payload);
}

// Such as "Exif"; empty for comments and unknown kinds.
const char* name_of(SegmentKind kind);

// What is broken is left out, with a warning.
Metadata read_metadata(std::span<const Segment> segments, Diagnostics& diagnostics);

// JFIF first, then whatever is present. Throws if something is too large for its segment.
std::vector<Segment> metadata_segments(const Metadata& metadata);

// The color transform flag of an Adobe segment: 0 none, 1 YCbCr, 2 YCCK.
int adobe_transform(const Segment& segment);

// The TIFF data of an Exif segment.
std::span<std::uint8_t> exif_in(Segment& segment);

void transpose_jfif_density(Segment& segment);

// XMP may repeat the Exif orientation, as an attribute or an element.
void reset_xmp_orientation(Segment& segment);

}  // namespace huffjpeg
