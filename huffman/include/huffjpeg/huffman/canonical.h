// From code lengths to the codes themselves. Nothing throws but std::bad_alloc.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "huffjpeg/export.h"

namespace huffjpeg::huffman {

// The low `length` bits of `bits`, sent from the most significant down. Of a code longer than 64
// bits this holds the last 64; in a code from code_lengths() the bits before them are all ones.
struct Code {
  std::uint64_t bits = 0;
  std::uint8_t length = 0;

  bool operator==(const Code&) const = default;
};

// One code for each length, by the rule of T.81 Annex C: count upwards from zero, shortest codes
// first and equal lengths in the order given, and append a 0 bit whenever the length grows.
// Length 0 gets no code. The result is a prefix code if the sum of 2^-length is at most 1.
HUFFJPEG_API std::vector<Code> canonical_codes(std::span<const std::uint8_t> lengths);

}  // namespace huffjpeg::huffman
