// The kernels of a quarter turn.
#pragma once

#include <cstddef>
#include <cstdint>

namespace huffjpeg {

// A tall part of a picture, which becomes kLines rows.
struct PixelColumns {
  static constexpr int kLines = 16;

  const std::uint8_t* top_left = nullptr;  // each row needs kVectorSlack after these pixels
  std::ptrdiff_t stride = 0;               // negative to go upwards
  int height = 0;
  int pixel_bytes = 0;
};

// Each row of `out` needs kVectorSlack after its end.
void transpose_pixels(const PixelColumns& in, std::uint8_t* out, std::ptrdiff_t out_stride);

// A plain copy, but whole cache lines go straight to memory. Other threads may see them only after
// hwy::FlushStream().
void copy_past_cache(const std::uint8_t* from, std::ptrdiff_t bytes, std::uint8_t* to);

namespace plain {
void transpose_pixels(const PixelColumns& in, std::uint8_t* out, std::ptrdiff_t out_stride);
}

}  // namespace huffjpeg
