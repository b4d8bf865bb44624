// Encodings of one picture, with the hashes that they must have everywhere. It uses only the public
// API, so that a project that embeds the library can check its own build.
#pragma once

#include <cstdint>
#include <vector>

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::test {

struct Hashes {
  std::uint32_t bytes = 0;
  std::uint32_t pixels = 0;  // decoded at each scale
};

struct Pinned {
  const char* name;
  EncodeOptions options;
  Hashes hashes;
};

inline std::vector<Pinned> pinned_encodings() {
  return {
      {"fast", {.effort = Effort::fast}, {0xC8C45FF5, 0x1E51EB65}},
      {"fast 4:2:2",
       {.quality = 40, .effort = Effort::fast, .subsampling = Subsampling::s422},
       {0x40802A5D, 0xF8B01F36}},
      {"balanced", {}, {0xC58BBB82, 0x13A19E3F}},
      {"balanced 4:2:0",
       {.quality = 50, .subsampling = Subsampling::s420},
       {0x06773FA8, 0xFA724834}},
      {"best",
       {.quality = 92, .effort = Effort::best, .subsampling = Subsampling::s444},
       {0x02794DC0, 0xDC36A89B}},
      {"best progressive",
       {.quality = 70,
        .effort = Effort::best,
        .subsampling = Subsampling::s420,
        .progressive = true},
       {0xD24284E8, 0x207E2C2F}},
      {"target size", {.target_size = 9000}, {0xB1DF2E66, 0x2945D4DE}},
  };
}

// Ramps, hard colored edges, clipped areas and grain, from whole numbers alone.
inline Image pinned_picture() {
  Image image{251, 163};
  std::uint32_t random = 1;
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < 3 * image.width; ++x) {
      random = random * 1664525 + 1013904223;
      const int ramp = (x / 3 * (1 + x % 3) + 2 * y) % 300 - 20;
      const int grain = y < 60 ? 0 : static_cast<int>(random >> 24) * (y - 60) / 400;
      const int value = (x / 3 + y) % 47 < 3 ? 255 * (x % 3 == 0 ? 1 : 0) : ramp + grain;
      image.pixels.push_back(static_cast<std::uint8_t>(value < 0 ? 0 : value > 255 ? 255 : value));
    }
  }
  return image;
}

// `decode_at` gives the file's pixels for a scale denominator.
template <class DecodeAt>
Hashes hashes_of(const std::vector<std::uint8_t>& jpeg, const DecodeAt& decode_at) {
  const auto add = [](std::uint32_t& hash, const std::vector<std::uint8_t>& bytes) {
    for (const std::uint8_t byte : bytes) hash = (hash ^ byte) * 16777619;  // FNV-1a
  };
  Hashes hashes{2166136261, 2166136261};
  add(hashes.bytes, jpeg);
  for (const int scale : {1, 2, 4, 8}) add(hashes.pixels, decode_at(scale));
  return hashes;
}

inline Hashes hashes_of(const EncodeOptions& options) {
  const std::vector<std::uint8_t> jpeg = encode(pinned_picture().view(), options).value();
  return hashes_of(
      jpeg, [&](int scale) { return decode(jpeg, {.scale_denominator = scale})->image.pixels; });
}

}  // namespace huffjpeg::test
