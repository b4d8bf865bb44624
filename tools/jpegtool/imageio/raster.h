// Pixels as a file holds them, transparency included, and the step from there to a Picture.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::imageio {

// Packed rows of 16-bit samples, with the channels of a Raster.
struct DeepRaster {
  Buffer storage{};
  int width = 0;
  int height = 0;
  int channels = 0;
  int precision = 16;

  std::span<const std::uint16_t> samples() const {
    return {reinterpret_cast<const std::uint16_t*>(storage.data()), storage.size() / 2};
  }
};

struct Raster {
  Picture picture{};  // owns the samples and collects metadata and remarks; has no view yet
  std::uint8_t* data = nullptr;
  int width = 0;
  int height = 0;
  int channels = 0;  // of 8 bits: gray, gray and alpha, RGB, or RGB and alpha
  std::ptrdiff_t stride = 0;
  bool may_be_gray = false;          // if so, flatten() gives gray when every pixel is gray
  std::optional<DeepRaster> deep{};  // if it is there, it takes the place of those samples

  // Makes `samples` its packed rows.
  void hold(Buffer samples, int new_width, int new_height, int new_channels);
  void allocate(int new_width, int new_height, int new_channels);
  // The same, but `deep` unless the precision is 8.
  void allocate(int new_width, int new_height, int new_channels, int precision);
  std::uint8_t* row(int y) const { return data + y * stride; }

  // Stores one channel of `count` pixels, from (x, y) on. Each is the entry of `levels`, whose size
  // is a power of 2, for every `step`th sample.
  template <class Sample>
  void put(int x, int y, int channel, const Sample* samples, int step, int count,
           std::span<const std::uint16_t> levels);
};

// For colors that the file has multiplied by their alpha, which is the last channel.
void divide_by_alpha(Raster& raster);

// Every reader calls this before it allocates. Throws unless a JPEG can have this size, and it is
// within the limits when reading takes `memory_per_pixel` bytes.
void check_size(std::int64_t width, std::int64_t height, int memory_per_pixel,
                const Limits& limits);

constexpr std::uint8_t to_8_bits(std::uint32_t sample, std::uint32_t maximum) {
  return static_cast<std::uint8_t>(rescaled(sample, maximum, 255));
}

// Many writers of BMP and TGA declare alpha and leave it zero, and do not mean an invisible
// picture.
void make_blank_alpha_opaque(Raster& raster);

// Blends transparent pixels onto `background`, as a browser does. That is an sRGB color, whatever
// profile the picture has. Gray stays gray if it can.
Picture flatten(Raster raster, Color background);

// The bytes that a pixel of gray and alpha may need: its own 2, and 4 if flatten() widens it.
inline constexpr int kGrayAndAlphaMemory = 2 + 4;
// And those of a deep pixel: its own, and what flatten() makes of them.
constexpr int deep_memory(int channels) { return 2 * channels + (channels == 1 ? 2 : 6); }

}  // namespace huffjpeg::imageio
