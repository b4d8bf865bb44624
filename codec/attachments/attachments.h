// A photograph's attachments: everything in its file but the frame and the scans. This folder alone
// decides what becomes of them when the picture changes; start reading at revise.cpp.
#pragma once

#include <cstddef>
#include <vector>

#include "codec/markers/metadata.h"

namespace huffjpeg {

struct Attachments {
  std::vector<Segment> segments{};  // application and comment segments, in the order of the file
  Bytes trailer{};                  // what follows the image: other pictures, a motion video

  // The multi-picture index and a maker note find things in the trailer by their distance from
  // their own TIFF header. These are the distances to the trailer that those offsets assume.
  std::size_t index_to_trailer = 0;
  std::size_t exif_to_trailer = 0;

  // The first of its kind, or null.
  Segment* find(SegmentKind kind);
  const Segment* find(SegmentKind kind) const;

  // Returns whether there were any.
  bool remove(SegmentKind kind);

  // Puts these, which may be none, where the first of the kind stands, and removes the old ones.
  void replace(SegmentKind kind, std::vector<Segment> others);
};

// The segments of `jpeg`, as MarkerReader kept them, and all of it from `image_end` on.
Attachments attachments_in(ByteSpan jpeg, std::span<const Segment> segments, std::size_t image_end);

// The most memory that taking these along to a new file needs: the copies that are made while they
// are revised, the parsed XMP, and their part of the output.
std::uint64_t memory_to_carry(std::span<const Segment> segments, std::size_t trailer_size);

// For a new file: the fields as segments, joined by Metadata::attachments.
Attachments attachments_of(const Metadata& metadata);

// Fills the fields of a Metadata from the segments, and puts the rest in Metadata::attachments,
// which also tells an encode that they have been revised. Adobe's segment is left out, since it
// describes the old file's components.
Metadata metadata_of(Attachments attachments);

// Throws if a segment is too large, or there are too many.
void require_writable(const Attachments& attachments);

// SOI, and the segments that come before the scans.
void write_head(const Attachments& attachments, Bytes& out);

// The other segments, EOI and the trailer. If there is a trailer, `out` must still hold the whole
// file, so that the offsets in its head can be made to point there.
void write_tail(const Attachments& attachments, Bytes& out);

}  // namespace huffjpeg
