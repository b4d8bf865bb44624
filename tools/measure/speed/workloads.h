// The rows of the benchmark's table.
#pragma once

#include <string>
#include <vector>

#include "tools/measure/speed/race.h"

namespace huffjpeg::bench {

enum class Direction { decode, encode };

enum class Content {
  images,      // the user's
  jpegs,       // the user's JPEG files, as they are
  tiles,       // 64x64 parts of the user's images
  web_size,    // the user's images, shrunk to 500x375
  thumbnails,  // and to 85x60
  inks,        // the user's images as CMYK
  flat,        // one color
  pattern,     // one MCU over and over
  noise,
  megapixels_10,  // the user's first image, tiled
  megapixels_40,
  megapixels_100,
};

struct Workload {
  std::string name;
  std::string description;
  Direction direction = Direction::decode;
  Content content = Content::images;
  Work work{};
  bool avx512 = true;
};

std::vector<Workload> all_workloads();

// Any content but `jpegs`, made from the user's images.
std::vector<Image> make_content(Content content, const std::vector<Image>& images);

}  // namespace huffjpeg::bench
