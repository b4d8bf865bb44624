// The Huffman code of some counts, with what a reader wants to know about it, and three ways to
// show that.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "huffjpeg/huffman/dht.h"

namespace huffjpeg::huff {

using Counts = std::array<std::uint64_t, 256>;

// Keeps every sum of bits below 2^53, so that it is exact even where JSON numbers are doubles.
inline constexpr std::uint64_t kMaxTotalWeight = 1'000'000'000'000'000;

// Reads a list such as "5,4,3". Throws std::invalid_argument, which says what is expected.
Counts parse_weights(std::string_view list);

// What the symbols are, which decides how they are labelled.
enum class Alphabet { bytes, positions };

struct Explanation {
  struct Row {
    std::uint8_t symbol = 0;
    std::string label;  // printable ASCII
    std::uint64_t count = 0;
    std::string code;  // of the characters 0 and 1
  };
  std::vector<Row> rows;  // the used symbols, in the order of their codes

  std::uint64_t total_count = 0;
  std::uint64_t total_bits = 0;  // the weighted path length
  double entropy_bits = 0;
  std::uint64_t fixed_bits = 0;  // if every code had the same length

  std::optional<huffman::DhtTable> dht;  // of this code, if the form can hold it
  huffman::DhtTable jpeg_dht;            // of the best code that JPEG allows
  std::uint64_t jpeg_bits = 0;
};

Explanation explain(const Counts& counts, Alphabet alphabet);

std::string to_text(const Explanation& explanation);
std::string to_json(const Explanation& explanation);
std::string to_svg(const Explanation& explanation);

}  // namespace huffjpeg::huff
