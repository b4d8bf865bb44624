// The rows of the benchmark's table.
#pragma once

#include <string>
#include <vector>

#include "huffman/dispatch.h"
#include "tools/measure/speed/race.h"

namespace huffjpeg::bench {

enum class Direction { decode, encode };

enum class Content {
  images,      // the user's
  jpegs,       // the user's JPEG files, as they are
  icons,       // 32x32 parts of the user's images
  tiles,       // and 64x64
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
  Vectors vectors = Vectors::avx512_vbmi;  // at most
};

std::vector<Workload> all_workloads();

// Any content but `jpegs`, made from the user's images.
std::vector<Image> make_content(Content content, const std::vector<Image>& images);

}  // namespace huffjpeg::bench
