// What is behind code_lengths.h, as an object that keeps its working memory from call to call.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace huffjpeg::huffman {

class LengthFinder {
 public:
  using Weight = std::uint64_t;
  using Lengths = std::span<const std::uint8_t>;  // by symbol; valid until the next call

  // Afterwards, no call with fewer than `symbols` counts allocates: one place is for the phantom.
  void reserve(std::size_t symbols, int max_length);

  // The used symbols must be few enough for codes of `max_length` bits.
  Lengths limited(std::span<const Weight> counts, int max_length);

  // For JPEG, where no code may be all ones, because 1 bits pad the end of a scan. The last code
  // goes to a phantom symbol, as in T.81 K.2. There it has a count of 1; a count of 0 keeps the
  // result optimal.
  Lengths sparing_all_ones(std::span<const Weight> counts, int max_length);

 private:
  struct Leaf {
    Weight weight;
    std::size_t symbol;
  };
  struct Node {
    Weight weight;
    std::size_t parent;
  };

  void sort_leaves(std::span<const Weight> counts);
  Lengths find_lengths(std::size_t symbols, int max_length);
  void join_trees();
  void merge_packages(std::span<std::size_t> packages_among);
  void package_merge(std::size_t limit);

  std::vector<Leaf> leaves_;
  std::vector<Node> nodes_;
  std::vector<Weight> items_;  // of a level of package-merge, and of the one below
  std::vector<Weight> below_;
  std::vector<std::size_t> packages_among_;
  std::vector<std::uint8_t> depths_;  // of each leaf
  std::vector<std::uint8_t> lengths_;
};

}  // namespace huffjpeg::huffman
