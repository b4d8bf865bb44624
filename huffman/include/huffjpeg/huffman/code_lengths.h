// From how often each symbol occurs to how many bits its code should have.
//
// A symbol is an index into `counts`, and the result has one length for each. An unused symbol
// gets length 0 and a lone symbol gets length 1. The sum of the counts may exceed 64 bits. Where
// counts tie, the lower symbol never gets the longer code. Nothing throws but std::bad_alloc.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "huffjpeg/export.h"

namespace huffjpeg::huffman {

// Huffman's construction: the lengths with the least sum of count * length. Takes linear time
// once the counts are sorted.
HUFFJPEG_API std::vector<std::uint8_t> code_lengths(std::span<const std::uint64_t> counts);

// The best lengths of at most `max_length` bits, by package-merge, or nullopt if the used symbols
// outnumber the codes of that length.
HUFFJPEG_API std::optional<std::vector<std::uint8_t>> limited_code_lengths(
    std::span<const std::uint64_t> counts, int max_length);

}  // namespace huffjpeg::huffman
