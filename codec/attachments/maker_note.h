// The previews that a camera's maker note points to.
//
// Every maker has a format of its own, so a pointer is known here by what it points to: it is a
// 32-bit number in the note that, counted from the Exif's TIFF header or from the note, lands on
// the start of a JPEG. Other numbers have next to no chance of that.
#pragma once

#include <cstddef>
#include <span>

#include "codec/support/bytes.h"

namespace huffjpeg {

// Bytes that previews may lie in, and their distance from the Exif's TIFF header.
struct PreviewArea {
  ByteSpan bytes;
  std::size_t distance = 0;
};

bool maker_note_points_into(ByteSpan exif, const PreviewArea& area);

// For when the area has come to lie at another distance.
void move_maker_previews(std::span<std::uint8_t> exif, const PreviewArea& area,
                         std::size_t new_distance);

// Sets to zero each pointer into the area, and the preview's size beside it. If the area is the
// Exif data itself, the preview is wiped too. A pointer with no such size is left.
void forget_maker_previews(std::span<std::uint8_t> exif, const PreviewArea& area);

}  // namespace huffjpeg
