// The multi-picture index (CIPA DC-007), which lists the JPEGs that follow the image.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "codec/support/bytes.h"

namespace huffjpeg {

struct IndexedPicture {
  std::size_t attributes = 0;
  std::size_t size = 0;
  std::size_t offset = 0;  // from the index's TIFF header; 0 for the image itself

  bool is_preview() const { return (attributes >> 16 & 0xFF) == 1; }
};

// `index` is the body of the segment.
std::vector<IndexedPicture> indexed_pictures(ByteSpan index);

// Overwrites the list in place, so the new one must not have more pictures than the old.
void set_indexed_pictures(std::span<std::uint8_t> index, std::span<const IndexedPicture> pictures);

// Records the image's new size, and adds `moved` to the offset of every other picture. A move
// towards the start is a negative number that has wrapped around.
void move_indexed_pictures(std::span<std::uint8_t> index, std::size_t image_size,
                           std::size_t moved);

}  // namespace huffjpeg
