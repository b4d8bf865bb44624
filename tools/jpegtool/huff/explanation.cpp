// Works out an Explanation from counts, and counts from a list of weights.
#include "tools/jpegtool/huff/explanation.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <stdexcept>

#include "huffjpeg/huffman/canonical.h"
#include "huffjpeg/huffman/code_lengths.h"

namespace huffjpeg::huff {
namespace {

// Gives more than kMaxTotalWeight for a number that is too large to hold.
std::uint64_t parse_weight(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  std::uint64_t weight = kMaxTotalWeight + 1;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), weight);
  if (error == std::errc::invalid_argument || end != text.data() + text.size()) {
    throw std::invalid_argument("expected whole numbers with commas between them, such as 5,4,3");
  }
  return weight;
}

std::string label_of(std::uint8_t symbol, Alphabet alphabet) {
  if (alphabet == Alphabet::positions) return std::string("#").append(std::to_string(symbol));
  if (symbol >= ' ' && symbol <= '~') return {'\'', static_cast<char>(symbol), '\''};
  constexpr std::string_view kHex = "0123456789ABCDEF";
  return {'0', 'x', kHex[symbol >> 4], kHex[symbol & 15]};
}

std::string digits_of(huffman::Code code) {
  std::string digits;
  for (int bit = code.length - 1; bit >= 0; --bit) {
    digits += bit >= 64 || (code.bits >> bit & 1) != 0 ? '1' : '0';
  }
  return digits;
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

Counts parse_weights(std::string_view list) {
  Counts counts{};
  std::uint64_t total = 0;
  for (std::uint64_t& count : counts) {
    const std::size_t comma = list.find(',');
    count = parse_weight(list.substr(0, comma));
    if (count > kMaxTotalWeight - total) {
      throw std::invalid_argument("the weights may add up to at most 10^15");
    }
    total += count;
    if (comma == std::string_view::npos) return counts;
    list.remove_prefix(comma + 1);
  }
  throw std::invalid_argument("expected at most 256 weights");
}

Explanation explain(const Counts& counts, Alphabet alphabet) {
  const std::vector<std::uint8_t> lengths = huffman::code_lengths(counts);
  const std::vector<huffman::Code> codes = huffman::canonical_codes(lengths);

  Explanation explanation;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (counts[i] == 0) continue;
    const auto symbol = static_cast<std::uint8_t>(i);
    explanation.rows.push_back(
        {symbol, label_of(symbol, alphabet), counts[i], digits_of(codes[i])});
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
