// How large a frame's coefficients are. Damage can make them larger than Huffman codes can say.
#pragma once

#include <algorithm>
#include <array>

#include "codec/entropy/write/symbols.h"

namespace huffjpeg {

struct ValueRange {
  // With 0 among them, since the first block is coded against that.
  std::array<int, kMaxComponents> least_dc{};
  std::array<int, kMaxComponents> most_dc{};
  int largest_ac = 0;  // or any magnitude with as many bits

  void add_dc(std::size_t component, int dc) {
    least_dc[component] = std::min(least_dc[component], dc);
    most_dc[component] = std::max(most_dc[component], dc);
  }

  bool fits(int precision) const {
    return std::max({largest_ac, std::ranges::max(most_dc), -std::ranges::min(least_dc)}) <
           magnitude_limit(precision);
  }

  // Whether any order of the blocks keeps the differences of their DC values within the bits that
  // Huffman coding has for them (T.81 F.1.2.1.1). Values that come from real samples always do.
  bool has_codes(int precision) const {
    return std::ranges::equal(most_dc, least_dc, [&](int most, int least) {
      return most - least < magnitude_limit(precision);
    });
  }
};

}  // namespace huffjpeg
