// Optimal code lengths: Huffman's construction, and package-merge for when its tree is too deep.
//
// Both work on the weights in ascending order, and both merge that list with a second one, of
// sums, which comes out ascending by itself. So neither needs a heap.
#include "huffjpeg/huffman/code_lengths.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <limits>

#include "huffman/spare_code.h"

namespace huffjpeg::huffman {
namespace {

using Weight = std::uint64_t;

struct Leaf {
  Weight weight;
  std::size_t symbol;
};

// A sum is only ever compared with a leaf, and the leaf wins a tie. A sum that sticks at the
// largest weight therefore loses every comparison that the true sum would lose.
Weight saturating_sum(Weight a, Weight b) {
  return a + std::min(b, std::numeric_limits<Weight>::max() - a);
}

// The used symbols, lightest first.
std::vector<Leaf> sorted_leaves(std::span<const Weight> counts) {
  std::vector<Leaf> leaves;
  leaves.reserve(counts.size());
  for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
    if (counts[symbol] != 0) leaves.push_back({counts[symbol], symbol});
  }
  std::sort(leaves.begin(), leaves.end(), [](const Leaf& a, const Leaf& b) {
    return a.weight != b.weight ? a.weight < b.weight : a.symbol > b.symbol;
  });
  return leaves;
}

// Joins the two lightest trees until one is left, and returns the depth of each leaf. Nodes are
// numbered leaves first, then joins in the order they are made, so the root is the last.
std::vector<std::uint8_t> huffman_depths(std::span<const Leaf> leaves) {
  const std::size_t count = leaves.size();
  if (count < 2) return std::vector<std::uint8_t>(count, 1);

  struct Node {
    Weight weight;
    std::size_t parent;
  };
  std::vector<Node> nodes(2 * count - 1);
  for (std::size_t i = 0; i < count; ++i) nodes[i].weight = leaves[i].weight;

  std::size_t next_leaf = 0;
  std::size_t next_join = count;
  for (std::size_t join = count; join < nodes.size(); ++join) {
    for (int child = 0; child < 2; ++child) {
      const bool take_leaf =
          next_leaf < count &&
          (next_join == join || nodes[next_leaf].weight <= nodes[next_join].weight);
      Node& lightest = nodes[take_leaf ? next_leaf++ : next_join++];
      lightest.parent = join;
      nodes[join].weight = saturating_sum(nodes[join].weight, lightest.weight);
    }
  }

  std::vector<std::uint8_t> depths(nodes.size());
  for (std::size_t i = nodes.size() - 1; i-- > 0;) {
    depths[i] = static_cast<std::uint8_t>(depths[nodes[i].parent] + 1);
  }
  depths.resize(count);
  return depths;
}

// One level of package-merge: pairs the items of the level below into packages, and merges them
// with the leaves. Sets packages_among[k] to the number of packages among the k lightest items.
std::vector<Weight> merge_packages(std::span<const Leaf> leaves, std::span<const Weight> below,
                                   std::span<std::size_t> packages_among) {
  const std::size_t packages = below.size() / 2;
  std::vector<Weight> items(leaves.size() + packages);
  std::size_t package = 0;
  for (std::size_t k = 0; k < items.size(); ++k) {
    const std::size_t leaf = k - package;
    const Weight packed = package < packages
                              ? saturating_sum(below[2 * package], below[2 * package + 1])
                              : std::numeric_limits<Weight>::max();
    const bool take_leaf = leaf < leaves.size() && leaves[leaf].weight <= packed;
    items[k] = take_leaf ? leaves[leaf].weight : packed;
    package += take_leaf ? 0 : 1;
    packages_among[k + 1] = package;
  }
  return items;
}

// Larmore and Hirschberg's package-merge. A leaf may pay its weight once at each level from 1 to
// `limit`, and its depth is how often it does. A full tree takes 2n - 2 items of level 1, where
// an item is a leaf or a package of two items of the level below; the lightest items are best.
std::vector<std::uint8_t> package_merge_depths(std::span<const Leaf> leaves, std::size_t limit) {
  const std::size_t row = 2 * leaves.size();
  std::vector<std::size_t> packages_among(limit * row);
  std::vector<Weight> items;
  for (std::size_t level = limit; level-- > 0;) {
    items = merge_packages(leaves, items, std::span(packages_among).subspan(level * row, row));
  }

  std::vector<std::uint8_t> depths(leaves.size());
  std::size_t taken = 2 * leaves.size() - 2;
  for (std::size_t level = 0; level < limit; ++level) {
    const std::size_t packages = packages_among[level * row + taken];
    std::fill_n(depths.begin(), taken - packages, static_cast<std::uint8_t>(level + 1));
    taken = 2 * packages;
  }
  return depths;
}

// Huffman's depths if they fit, as they mostly do. The lightest leaf is the deepest.
std::vector<std::uint8_t> limited_depths(std::span<const Leaf> leaves, int limit) {
  std::vector<std::uint8_t> depths = huffman_depths(leaves);
  if (depths.empty() || depths.front() <= limit) return depths;
  return package_merge_depths(leaves, static_cast<std::size_t>(limit));
}

std::vector<std::uint8_t> by_symbol(std::span<const Leaf> leaves,
                                    std::span<const std::uint8_t> depths, std::size_t symbols) {
  std::vector<std::uint8_t> lengths(symbols);
  for (std::size_t i = 0; i < leaves.size(); ++i) lengths[leaves[i].symbol] = depths[i];
  return lengths;
}

}  // namespace

std::vector<std::uint8_t> code_lengths(std::span<const std::uint64_t> counts) {
  const std::vector<Leaf> leaves = sorted_leaves(counts);
  return by_symbol(leaves, huffman_depths(leaves), counts.size());
}

std::optional<std::vector<std::uint8_t>> limited_code_lengths(std::span<const std::uint64_t> counts,
                                                              int max_length) {
  const std::vector<Leaf> leaves = sorted_leaves(counts);
  if (!leaves.empty()) {
    const auto bits_needed = static_cast<int>(std::bit_width(leaves.size() - 1));
    if (max_length < std::max(bits_needed, 1)) return std::nullopt;
  }
  return by_symbol(leaves, limited_depths(leaves, max_length), counts.size());
}

std::vector<std::uint8_t> lengths_sparing_all_ones(std::span<const std::uint64_t> counts,
                                                   int max_length) {
  std::vector<Leaf> leaves = sorted_leaves(counts);
  leaves.insert(leaves.begin(), Leaf{.weight = 0, .symbol = counts.size()});
  std::vector<std::uint8_t> lengths =
      by_symbol(leaves, limited_depths(leaves, max_length), counts.size() + 1);
  lengths.pop_back();
  return lengths;
}

}  // namespace huffjpeg::huffman
