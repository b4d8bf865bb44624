// From a row of pixels to a row of each channel, with no conversion.
#pragma once

#include <array>
#include <cstdint>

namespace huffjpeg {

// Pixels have 1 to 4 bytes, and each of those must have a row to go to.
using ChannelRows = std::array<std::uint8_t*, 4>;
void split_channels(const std::uint8_t* pixels, int pixel_bytes, int width, ChannelRows out);

namespace plain {
void split_channels(const std::uint8_t* pixels, int pixel_bytes, int width, ChannelRows out);
}

}  // namespace huffjpeg
