// Canonical codes from code lengths (T.81 Annex C).
#include "huffjpeg/huffman/canonical.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

namespace huffjpeg::huffman {

std::vector<Code> canonical_codes(std::span<const std::uint8_t> lengths) {
  // By length: first how many codes it has, then the next code that it will give out.
  std::array<std::uint64_t, 256> next{};
  std::uint8_t longest = 0;
  for (const std::uint8_t length : lengths) {
    if (length != 0) ++next[length];
    longest = std::max(longest, length);
  }
  std::uint64_t first = 0;
  for (std::size_t length = 1; length <= longest; ++length) {
    const std::uint64_t count = std::exchange(next[length], first);
    first = (first + count) << 1;
  }

  std::vector<Code> codes(lengths.size());
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    if (lengths[i] != 0) codes[i] = {next[lengths[i]]++, lengths[i]};
  }
  return codes;
}

}  // namespace huffjpeg::huffman
