// Facts about metadata that several formats need.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "huffjpeg/metadata.h"
#include "tools/jpegtool/imageio/bytes.h"

namespace huffjpeg::imageio {

// Whether the ICC profile describes pixels of this kind.
bool profile_fits(const std::vector<std::uint8_t>& icc, PixelFormat format);

// False, and no change, if the data is no Exif.
bool store_exif(ByteSpan data, Metadata& metadata);

// PNG and BMP count pixels a metre, and JFIF pixels an inch or a centimetre.
std::optional<Density> density_from_per_metre(std::uint32_t x, std::uint32_t y);
std::uint32_t per_metre(int count, Density::Unit unit);

}  // namespace huffjpeg::imageio
