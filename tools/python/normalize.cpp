// The last step of a training sample, in one pass. NumPy would need three.
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "huffjpeg/export.h"

// Looks up each sample of the packed pixels in its channel's table of 256 floats. `strides` are
// those of `out` in bytes: between rows, between pixels, and between channels.
extern "C" HUFFJPEG_API void huffjpeg_python_normalize(const std::uint8_t* pixels, int width,
                                                       int height, int channels,
                                                       const float* tables, std::uint8_t* out,
                                                       const std::ptrdiff_t* strides) {
  const std::ptrdiff_t pixel_stride = strides[1];
  for (int y = 0; y < height; ++y) {
    for (int c = 0; c < channels; ++c) {
      const std::uint8_t* from = pixels + std::ptrdiff_t{y} * width * channels + c;
      const float* const table = tables + 256 * c;
      std::uint8_t* to = out + y * strides[0] + c * strides[2];
      for (int x = 0; x < width; ++x, from += channels, to += pixel_stride)
        std::memcpy(to, &table[*from], sizeof(float));
    }
  }
}
