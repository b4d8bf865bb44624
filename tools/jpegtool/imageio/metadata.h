// Keeping metadata true to the pixels that it travels with.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "huffjpeg/image.h"

namespace huffjpeg::imageio {

constexpr bool swaps_sides(int orientation) { return orientation >= 5; }

// For after the orientation has been applied: resets it in Exif and XMP, and turns the density.
void mark_upright(Metadata& metadata);

// Whether the ICC profile describes pixels of this kind.
bool profile_fits(const std::vector<std::uint8_t>& icc, PixelFormat format);

// Each drops what it names, with a warning.
void drop_unfit_profile(Metadata& metadata, PixelFormat format, std::vector<std::string>& warnings);
void drop_what_jpeg_cannot_hold(Metadata& metadata, std::vector<std::string>& warnings);

// PNG and BMP count pixels a metre, and JFIF pixels an inch or a centimetre.
std::optional<Density> density_from_per_metre(std::uint32_t x, std::uint32_t y);
std::uint32_t per_metre(int count, Density::Unit unit);

}  // namespace huffjpeg::imageio
