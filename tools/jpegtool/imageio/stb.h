// stb_image and stb_image_write. Each function throws FormatError.
#pragma once

#include <cstdint>
#include <vector>

#include "huffjpeg/image.h"
#include "tools/jpegtool/imageio/bytes.h"
#include "tools/jpegtool/imageio/raster.h"

namespace huffjpeg::imageio::stb {

// stb_image trusts its input: it allocates whatever a header asks for, reads zeros past the end of
// a file, and ignores checksums. Give it only JPEGs that have been checked. Replaces the pixels of
// `raster`.
void load(ByteSpan file, Raster& raster);

// These take gray or rgb pixels.
std::vector<std::uint8_t> bmp(const ImageView& image);
std::vector<std::uint8_t> tga(const ImageView& image);
std::vector<std::uint8_t> jpeg(const ImageView& image, int quality);

}  // namespace huffjpeg::imageio::stb
