// From a row of each component to a row of pixels, with libjpeg-turbo's exact arithmetic.
#pragma once

#include <array>
#include <cstdint>

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

// At the image's size, each with kVectorSlack to spare.
using ComponentRows = std::array<const std::uint8_t*, 4>;

// Writes exactly `width` pixels. PixelFormat::cmyk needs four components.
void to_pixels(const ComponentRows& rows, ColorSpace space, int width, PixelFormat format,
               std::uint8_t* out);

// The same from samples of any precision, to a format of 8 bits or of 16.
using DeepComponentRows = std::array<const std::uint16_t*, 4>;
void deep_to_pixels(const DeepComponentRows& rows, int precision, ColorSpace space, int width,
                    PixelFormat format, std::uint8_t* out);

namespace plain {
void to_pixels(const ComponentRows& rows, ColorSpace space, int width, PixelFormat format,
               std::uint8_t* out);
void deep_to_pixels(const DeepComponentRows& rows, int precision, ColorSpace space, int width,
                    PixelFormat format, std::uint8_t* out);
}  // namespace plain

// T.871 section 7, out of 65536: what each channel adds to luma for each unit of Cb or Cr.
inline constexpr int kCrInRed = 91881;
inline constexpr int kCbInGreen = -22554;
inline constexpr int kCrInGreen = -46802;
inline constexpr int kCbInBlue = 116130;

}  // namespace huffjpeg
