// The Huffman code of some counts, with what a reader wants to know about it, and three ways to
// show that.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "huffjpeg/huffman/canonical.h"
#include "huffjpeg/huffman/dht.h"

namespace huffjpeg::huff {

using Counts = std::array<std::uint64_t, 256>;

// What the symbols are, which decides how they are labelled.
enum class Alphabet { bytes, positions };

struct Tally {
  Counts counts{};
  Alphabet alphabet = Alphabet::bytes;
  std::size_t decimals = 0;  // each count is its weight times 10 to this power
};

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

  // All counts and bits above are in units of the weights' last place. These move the point back.
  std::size_t decimals = 0;
  std::string written(std::uint64_t units) const;
  double valued(double units) const;
};

Explanation explain(const Tally& tally);

std::string to_text(const Explanation& explanation);
std::string to_json(const Explanation& explanation);
std::string to_svg(const Explanation& explanation);

// In 0s and 1s.
std::string digits_of(huffman::Code code);

}  // namespace huffjpeg::huff
