// Counts that several of the module's tests need.
#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

namespace huffjpeg::huffman {

// 1, 1, 2, 3, 5, ...: the smallest counts whose Huffman tree has a new level for each symbol.
inline std::vector<std::uint64_t> fibonacci_counts(std::size_t symbols) {
  std::vector<std::uint64_t> counts(symbols, 1);
  for (std::size_t i = 2; i < symbols; ++i) counts[i] = counts[i - 1] + counts[i - 2];
  return counts;
}

// Counts below 2^max_bits, of every magnitude, so that zeros, ties and deep trees are all common.
inline std::vector<std::uint64_t> random_counts(std::mt19937_64& random, std::size_t symbols,
                                                unsigned max_bits) {
  std::vector<std::uint64_t> counts(symbols);
  for (std::uint64_t& count : counts) {
    const std::uint64_t shift = 63 - random() % max_bits;
    count = random() >> shift;
  }
  return counts;
}

}  // namespace huffjpeg::huffman
