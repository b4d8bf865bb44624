// The few Exif tags that a codec must understand. Exif is a TIFF file (TIFF 6.0 section 2): a
// header that gives the byte order, then directories of 12-byte entries.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "codec/markers/marker.h"
#include "huffjpeg/image.h"

namespace huffjpeg {

// Whether the header is sound and points to a directory inside the data.
bool exif_is_readable(ByteSpan exif);

std::optional<Density> exif_density(ByteSpan exif);

// Updates PixelXDimension and PixelYDimension, where they exist.
void set_exif_size(std::span<std::uint8_t> exif, int width, int height);

void reset_exif_orientation(std::span<std::uint8_t> exif);

// A multi-picture index (CIPA DC-007) is TIFF too. It gives each picture's size, and for all but
// the first, its distance from the index. Those have `moved` by a difference that may wrap around.
void update_multi_picture_index(std::span<std::uint8_t> index, std::size_t first_size,
                                std::size_t moved);

}  // namespace huffjpeg
