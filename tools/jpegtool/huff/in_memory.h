// pack() and unpack() from bytes to bytes, for the tests and the fuzz target.
#pragma once

#include <algorithm>
#include <vector>

#include "tools/jpegtool/huff/huf_file.h"

namespace huffjpeg::huff {

inline std::vector<std::uint8_t> in_memory(void (*convert)(const Source&, const Sink&),
                                           std::span<const std::uint8_t> input) {
  std::vector<std::uint8_t> output;
  convert(
      [&input](std::span<std::uint8_t> into) {
        const std::size_t size = std::min(into.size(), input.size());
        std::copy_n(input.begin(), size, into.begin());
        input = input.subspan(size);
        return size;
      },
      [&output](std::span<const std::uint8_t> bytes) {
        output.insert(output.end(), bytes.begin(), bytes.end());
      });
  return output;
}

}  // namespace huffjpeg::huff
