// Optimal code lengths: Huffman's construction, and package-merge for when its tree is too deep.
//
// Both work on the weights in ascending order, and both merge that list with a second one, of
// sums, which comes out ascending by itself. So neither needs a heap.
#include "huffjpeg/huffman/code_lengths.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <limits>

#include "huffman/length_finder.h"

namespace huffjpeg::huffman {
namespace {

using Weight = LengthFinder::Weight;

// A sum is only ever compared with a leaf, and the leaf wins a tie. A sum that sticks at the
// largest weight therefore loses every comparison that the true sum would lose.
Weight saturating_sum(Weight a, Weight b) {
  return a + std::min(b, std::numeric_limits<Weight>::max() - a);
}

}  // namespace

void LengthFinder::reserve(std::size_t symbols, int max_length) {
  leaves_.reserve(symbols);
  nodes_.reserve(2 * symbols);
  items_.reserve(2 * symbols);
  below_.reserve(2 * symbols);
  packages_among_.reserve(2 * symbols * max_length);
  depths_.reserve(2 * symbols);
  lengths_.reserve(symbols);
}

// The used symbols, lightest first.
void LengthFinder::sort_leaves(std::span<const Weight> counts) {
  leaves_.clear();
  leaves_.reserve(counts.size() + 1);
  for (std::size_t symbol = 0; symbol < counts.size(); ++symbol) {
    if (counts[symbol] != 0) leaves_.push_back({counts[symbol], symbol});
  }
  std::sort(leaves_.begin(), leaves_.end(), [](const Leaf& a, const Leaf& b) {
    return a.weight != b.weight ? a.weight < b.weight : a.symbol > b.symbol;
  });
}

// Joins the two lightest trees until one is left, and finds the depth of each leaf. Nodes are
// numbered leaves first, then joins in the order they are made, so the root is the last.
void LengthFinder::join_trees() {
  const std::size_t count = leaves_.size();
  if (count < 2) return depths_.assign(count, 1);

  nodes_.assign(2 * count - 1, {});
  for (std::size_t i = 0; i < count; ++i) nodes_[i].weight = leaves_[i].weight;

  std::size_t next_leaf = 0;
  std::size_t next_join = count;
  for (std::size_t join = count; join < nodes_.size(); ++join) {
    for (int child = 0; child < 2; ++child) {
      const bool take_leaf =
          next_leaf < count &&
          (next_join == join || nodes_[next_leaf].weight <= nodes_[next_join].weight);
      Node& lightest = nodes_[take_leaf ? next_leaf++ : next_join++];
      lightest.parent = join;
      nodes_[join].weight = saturating_sum(nodes_[join].weight, lightest.weight);
    }
  }

  depths_.assign(nodes_.size(), 0);
  for (std::size_t i = nodes_.size() - 1; i-- > 0;) {
    depths_[i] = static_cast<std::uint8_t>(depths_[nodes_[i].parent] + 1);
  }
  depths_.resize(count);
}

// One level of package-merge: pairs the items of the level below into packages, and merges them
// with the leaves. Sets packages_among[k] to the number of packages among the k lightest items.
void LengthFinder::merge_packages(std::span<std::size_t> packages_among) {
  below_.swap(items_);
  const std::size_t packages = below_.size() / 2;
  items_.resize(leaves_.size() + packages);
  std::size_t package = 0;
  for (std::size_t k = 0; k < items_.size(); ++k) {
    const std::size_t leaf = k - package;
    const Weight packed = package < packages
                              ? saturating_sum(below_[2 * package], below_[2 * package + 1])
                              : std::numeric_limits<Weight>::max();
    const bool take_leaf = leaf < leaves_.size() && leaves_[leaf].weight <= packed;
    items_[k] = take_leaf ? leaves_[leaf].weight : packed;
    package += take_leaf ? 0 : 1;
    packages_among[k + 1] = package;
  }
}

// Larmore and Hirschberg's package-merge. A leaf may pay its weight once at each level from 1 to
// `limit`, and its depth is how often it does. A full tree takes 2n - 2 items of level 1, where
// an item is a leaf or a package of two items of the level below; the lightest items are best.
void LengthFinder::package_merge(std::size_t limit) {
  const std::size_t row = 2 * leaves_.size();
  packages_among_.assign(limit * row, 0);
  items_.clear();
  for (std::size_t level = limit; level-- > 0;)
    merge_packages(std::span(packages_among_).subspan(level * row, row));

  std::size_t taken = 2 * leaves_.size() - 2;
  for (std::size_t level = 0; level < limit; ++level) {
    const std::size_t packages = packages_among_[level * row + taken];
    std::fill_n(depths_.begin(), taken - packages, static_cast<std::uint8_t>(level + 1));
    taken = 2 * packages;
  }
}

// Huffman's depths if they fit, as they mostly do. The lightest leaf is the deepest.
LengthFinder::Lengths LengthFinder::find_lengths(std::size_t symbols, int max_length) {
  join_trees();
  if (!depths_.empty() && depths_.front() > max_length) package_merge(max_length);
  lengths_.assign(symbols, 0);
  for (std::size_t i = 0; i < leaves_.size(); ++i) lengths_[leaves_[i].symbol] = depths_[i];
  return lengths_;
}

LengthFinder::Lengths LengthFinder::limited(std::span<const Weight> counts, int max_length) {
  sort_leaves(counts);
  return find_lengths(counts.size(), max_length);
}

LengthFinder::Lengths LengthFinder::sparing_all_ones(std::span<const Weight> counts,
                                                     int max_length) {
  sort_leaves(counts);
  leaves_.insert(leaves_.begin(), Leaf{.weight = 0, .symbol = counts.size()});
  return find_lengths(counts.size() + 1, max_length).first(counts.size());
}

std::vector<std::uint8_t> code_lengths(std::span<const std::uint64_t> counts) {
  return *limited_code_lengths(counts, std::numeric_limits<int>::max());
}

std::optional<std::vector<std::uint8_t>> limited_code_lengths(std::span<const std::uint64_t> counts,
                                                              int max_length) {
  const std::size_t used = counts.size() - std::ranges::count(counts, 0U);
  if (used != 0 && max_length < std::max(static_cast<int>(std::bit_width(used - 1)), 1))
    return std::nullopt;
  LengthFinder finder;
  const LengthFinder::Lengths lengths = finder.limited(counts, max_length);
  return std::vector<std::uint8_t>(lengths.begin(), lengths.end());
}

}  // namespace huffjpeg::huffman
