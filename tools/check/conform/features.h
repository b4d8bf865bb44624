// Which features of T.81 a file uses. This reads the markers by itself, so that the library under
// test has no say in what is expected of it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace huffjpeg::conform {

struct Features {
  std::vector<std::string> names{};  // such as "process: baseline" and "sampling: 4:2:0"
  bool promised = false;             // huffjpeg says that it decodes this process
  int components = 0;
  int precision = 8;
  bool is_plain = false;  // 8-bit, Huffman-coded DCT
  // If a DNL segment gives the height, the file with that height in its frame header instead.
  std::vector<std::uint8_t> with_height_in_frame{};
};

Features find_features(std::span<const std::uint8_t> jpeg);

}  // namespace huffjpeg::conform
