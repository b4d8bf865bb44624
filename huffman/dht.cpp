// To and from the DHT form of a code, and the check of tables that come from a file.
#include "huffjpeg/huffman/dht.h"

#include <cstddef>

#include "huffman/dht_codes.h"
#include "huffman/length_finder.h"

namespace huffjpeg::huffman {

DhtTable optimal_dht(std::span<const std::uint64_t, 256> counts) {
  // The form always holds these: a full tree of 257 leaves cannot have 256 real ones on one level.
  return *dht_from_lengths(LengthFinder().sparing_all_ones(counts, kMaxDhtLength));
}

std::optional<DhtTable> dht_from_lengths(std::span<const std::uint8_t> lengths) {
  DhtTable table;
  if (!fill_dht(lengths, table)) return std::nullopt;
  return table;
}

bool fill_dht(std::span<const std::uint8_t> lengths, DhtTable& table) {
  table.counts = {};
  for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
    const int length = lengths[symbol];
    if (length == 0) continue;
    if (length > kMaxDhtLength || symbol > 255 || table.counts[length - 1] == 255) {
      return false;
    }
    ++table.counts[length - 1];
  }

  std::array<std::size_t, kMaxDhtLength + 1> next{};  // next[i]: where length i + 1 goes on
  for (int i = 0; i < kMaxDhtLength; ++i) next[i + 1] = next[i] + table.counts[i];
  table.symbols.resize(next.back());
  for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
    if (lengths[symbol] == 0) continue;
    table.symbols[next[lengths[symbol] - 1]++] = static_cast<std::uint8_t>(symbol);
  }
  return true;
}

std::vector<Code> dht_codes(const DhtTable& table) {
  std::vector<Code> codes;
  codes.reserve(table.symbols.size());
  for_each_code(table, [&](std::size_t, std::uint32_t bits, int length) {
    codes.push_back({bits, static_cast<std::uint8_t>(length)});
  });
  return codes;
}

const char* dht_fault(const DhtTable& table) noexcept {
  std::size_t codes = 0;
  int free_codes = 1;  // of the current length
  for (const std::uint8_t count : table.counts) {
    codes += count;
    free_codes = 2 * free_codes - count;
    if (free_codes < 0) return "Huffman table has more codes than their lengths allow";
  }
  if (codes > 256) return "Huffman table has more than 256 codes";
  if (codes != table.symbols.size()) return "Huffman table does not have one symbol for each code";
  return nullptr;
}

}  // namespace huffjpeg::huffman
