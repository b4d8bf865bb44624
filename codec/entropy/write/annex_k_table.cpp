#include "codec/entropy/write/annex_k_table.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>
#include <vector>

namespace huffjpeg {
namespace {

constexpr int kReserved = 256;  // a symbol that takes the all-ones code, and is then dropped

// Figure K.1: Huffman's construction, where a tie goes to the larger symbol.
std::array<int, kReserved + 1> code_sizes(std::span<const std::uint64_t, 256> counts) {
  std::map<std::pair<std::uint64_t, int>, std::vector<int>> trees = {
      {{1, -kReserved}, {kReserved}}};
  for (int symbol = 0; symbol < kReserved; ++symbol) {
    if (counts[symbol] != 0) trees[{counts[symbol], -symbol}] = {symbol};
  }
  std::array<int, kReserved + 1> sizes{};
  while (trees.size() > 1) {
    auto least = trees.extract(trees.begin());
    const auto next = trees.extract(trees.begin());
    least.key().first += next.key().first;
    least.mapped().insert(least.mapped().end(), next.mapped().begin(), next.mapped().end());
    for (const int symbol : least.mapped()) ++sizes[symbol];
    trees.insert(std::move(least));
  }
  return sizes;
}

}  // namespace

huffman::DhtTable annex_k_table(std::span<const std::uint64_t, 256> counts) {
  const auto sizes = code_sizes(counts);
  std::array<int, kReserved + 1> codes_of_size{};
  for (const int size : sizes) ++codes_of_size[size];

  // Figure K.3: two codes that are too long become one a bit shorter, and a sibling for a short
  // one.
  for (int size = kReserved; size > huffman::kMaxDhtLength; --size) {
    while (codes_of_size[size] > 0) {
      int shorter = size - 2;
      while (codes_of_size[shorter] == 0) --shorter;
      codes_of_size[size] -= 2;
      codes_of_size[size - 1] += 1;
      codes_of_size[shorter + 1] += 2;
      codes_of_size[shorter] -= 1;
    }
  }
  int longest = huffman::kMaxDhtLength;
  while (codes_of_size[longest] == 0) --longest;
  --codes_of_size[longest];

  huffman::DhtTable table;
  for (int i = 0; i < huffman::kMaxDhtLength; ++i) {
    table.counts[i] = static_cast<std::uint8_t>(codes_of_size[i + 1]);
  }
  for (int symbol = 0; symbol < kReserved; ++symbol) {
    if (sizes[symbol] != 0) table.symbols.push_back(static_cast<std::uint8_t>(symbol));
  }
  std::ranges::stable_sort(table.symbols, {}, [&](int symbol) { return sizes[symbol]; });  // K.4
  return table;
}

}  // namespace huffjpeg
