// Works out an Explanation from counts.
#include "tools/jpegtool/huff/explanation.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <string_view>

#include "huffjpeg/huffman/canonical.h"
#include "huffjpeg/huffman/code_lengths.h"

namespace huffjpeg::huff {
namespace {

std::string label_of(std::uint8_t symbol, Alphabet alphabet) {
  if (alphabet == Alphabet::positions) return std::string("#").append(std::to_string(symbol));
  if (symbol >= ' ' && symbol <= '~') return {'\'', static_cast<char>(symbol), '\''};
  constexpr std::string_view kHex = "0123456789ABCDEF";
  return {'0', 'x', kHex[symbol >> 4], kHex[symbol & 15]};
}

std::uint64_t bits_with(const huffman::DhtTable& table, const Counts& counts) {
  const std::vector<huffman::Code> codes = huffman::dht_codes(table);
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < codes.size(); ++i) bits += counts[table.symbols[i]] * codes[i].length;
  return bits;
}

void add_totals(Explanation& explanation) {
  for (const Explanation::Row& row : explanation.rows) {
    explanation.total_count += row.count;
    explanation.total_bits += row.count * row.code.size();
  }
  for (const Explanation::Row& row : explanation.rows) {
    const auto count = static_cast<double>(row.count);
    explanation.entropy_bits +=
        count * std::log2(static_cast<double>(explanation.total_count) / count);
  }
  const std::size_t symbols = std::max<std::size_t>(explanation.rows.size(), 2);
  explanation.fixed_bits = explanation.total_count * std::bit_width(symbols - 1);
}

}  // namespace

std::string digits_of(huffman::Code code) {
  std::string digits;
  for (int bit = code.length - 1; bit >= 0; --bit) {
    digits += bit >= 64 || (code.bits >> bit & 1) != 0 ? '1' : '0';
  }
  return digits;
}

std::string Explanation::written(std::uint64_t units) const {
  std::string digits = std::to_string(units);
  if (decimals == 0) return digits;
  if (digits.size() <= decimals) digits.insert(digits.begin(), decimals + 1 - digits.size(), '0');
  digits.insert(digits.end() - static_cast<std::ptrdiff_t>(decimals), '.');
  return digits;
}

double Explanation::valued(double units) const { return units / std::pow(10, decimals); }

Explanation explain(const Tally& tally) {
  const Counts& counts = tally.counts;
  const std::vector<std::uint8_t> lengths = huffman::code_lengths(counts);
  const std::vector<huffman::Code> codes = huffman::canonical_codes(lengths);

  Explanation explanation;
  explanation.decimals = tally.decimals;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] == 0) continue;
    const auto symbol = static_cast<std::uint8_t>(i);
    explanation.rows.push_back(
        {symbol, label_of(symbol, tally.alphabet), counts[i], digits_of(codes[i])});
  }
  std::sort(explanation.rows.begin(), explanation.rows.end(),
            [](const auto& a, const auto& b) { return a.code < b.code; });
  add_totals(explanation);
  explanation.dht = huffman::dht_from_lengths(lengths);
  explanation.jpeg_dht = huffman::optimal_dht(counts);
  explanation.jpeg_bits = bits_with(explanation.jpeg_dht, counts);
  return explanation;
}

}  // namespace huffjpeg::huff
