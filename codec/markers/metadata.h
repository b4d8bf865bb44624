// The kinds of application segment, and the way between them and Metadata: JFIF (T.871), Exif,
// XMP, and ICC profiles in chunks (ICC.1 annex B.4).
#pragma once

#include <span>
#include <vector>

#include "codec/markers/marker.h"
#include "codec/support/diagnostics.h"
#include "huffjpeg/metadata.h"

namespace huffjpeg {

// In the order in which a new file has them.
enum class SegmentKind {
  jfif,
  jfxx,  // JFIF's thumbnail
  exif,
  xmp,
  extended_xmp,
  icc,
  gain_map,  // says that the file has one (ISO 21496-1)
  multi_picture,
  photoshop,  // holds IPTC
  boxes,      // JUMBF (ISO 19566-5), which holds Content Credentials
  other,
  adobe,
  comment,
};

SegmentKind kind_of(int code, ByteSpan payload);
inline SegmentKind kind_of(const Segment& segment) {
  return kind_of(segment.code, segment.payload);
}

// Such as "Exif"; empty for comments and unknown kinds.
const char* name_of(SegmentKind kind);

// What follows the header that every segment of its kind has. For Exif, that is the TIFF data.
ByteSpan body_of(int code, ByteSpan payload);
inline ByteSpan body_of(const Segment& segment) { return body_of(segment.code, segment.payload); }

// It may be too large to write. The header's bytes after its name are zero.
Segment make_segment(SegmentKind kind, ByteSpan body);
// A transform of 0 is none, 1 is YCbCr and 2 is YCCK.
Segment make_adobe_segment(std::uint8_t transform);

// The most that a segment of this kind holds after its header.
std::size_t room_in(SegmentKind kind);

// What is broken is left out, with a warning.
Metadata read_metadata(std::span<const Segment> segments, Diagnostics& diagnostics);

// Gives the same warnings, and only the orientation. It copies nothing.
int check_metadata(std::span<const Segment> segments, Diagnostics& diagnostics);

// What says which colors the samples are. The profile is joined in `joined` if it has several
// chunks.
struct ColorTags {
  ByteSpan profile;
  bool is_adobe_rgb = false;  // by the Exif, which counts only if there is no profile
};
ColorTags read_color_tags(std::span<const Segment> segments, Bytes& joined,
                          Diagnostics& diagnostics);

// JFIF first, then whatever is present but Metadata::attachments. Throws if the density or the
// profile cannot be written.
std::vector<Segment> metadata_segments(const Metadata& metadata);

inline constexpr std::size_t kMostIccChunks = 255;

// In the header of an ICC chunk: its number, from 1, and the count of chunks.
inline constexpr std::size_t kChunkNumber = 12;
inline constexpr std::size_t kChunkCount = 13;
inline int icc_chunk_number(ByteSpan payload) { return payload[kChunkNumber]; }
inline int icc_chunk_count(ByteSpan payload) { return payload[kChunkCount]; }

// Offsets in the payload of a JFIF segment.
inline constexpr std::size_t kJfifUnit = 7;
inline constexpr std::size_t kJfifDensity = 8;     // across, then down
inline constexpr std::size_t kJfifThumbnail = 12;  // its width and height, and then its pixels

// The color transform flag of an Adobe segment: 0 none, 1 YCbCr, 2 YCCK.
inline int adobe_transform(ByteSpan payload) { return payload[11]; }

// A segment whose length is `excess` bytes too long overlaps the next. Returns how many of those
// bytes its own contents reach, and so must be kept for it to stay readable.
std::size_t overlap_needed(int code, ByteSpan declared_payload, std::size_t excess,
                           std::span<const Segment> earlier);

}  // namespace huffjpeg
