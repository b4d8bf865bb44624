// Code lengths for JPEG, where no code may be all ones, because 1 bits pad the end of a scan.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace huffjpeg::huffman {

// Like limited_code_lengths(), for fewer than 2^max_length symbols. The last code goes to a
// phantom symbol, as in T.81 K.2. There it has a count of 1; a count of 0 keeps the result optimal.
std::vector<std::uint8_t> lengths_sparing_all_ones(std::span<const std::uint64_t> counts,
                                                   int max_length);

}  // namespace huffjpeg::huffman
