// Names a file's layout, and prices its Huffman tables.
#include "tools/jpegtool/commands/jpeg_facts.h"

#include <array>
#include <utility>

#include "tools/jpegtool/cli/formatting.h"
#include "tools/jpegtool/huff/explanation.h"

namespace huffjpeg::jpegtool {
namespace {

std::vector<CodeTable::Entry> entries_of(const huffman::DhtTable& table,
                                         std::array<std::uint64_t, 256> uses) {
  std::vector<CodeTable::Entry> entries;
  for (const huffman::Code& code : huffman::dht_codes(table)) {
    const int symbol = table.symbols[entries.size()];
    // A symbol that is listed twice is counted once, with its shorter code.
    entries.push_back({symbol, huff::digits_of(code), std::exchange(uses[symbol], 0)});
  }
  return entries;
}

std::uint64_t total_bits(const std::vector<CodeTable::Entry>& entries) {
  std::uint64_t bits = 0;
  for (const CodeTable::Entry& entry : entries) bits += entry.uses * entry.code.size();
  return bits;
}

}  // namespace

const char* name_of(Process process) {
  return std::array{"baseline", "extended", "progressive", "lossless"}.at(
      static_cast<int>(process));
}

const char* name_of(Coding coding) { return coding == Coding::huffman ? "Huffman" : "arithmetic"; }

const char* name_of(ColorSpace color_space) {
  return std::array{"gray", "YCbCr", "RGB", "CMYK", "YCCK", "two channels"}.at(
      static_cast<int>(color_space));
}

const char* name_of(Density::Unit unit) {
  return std::array{"none", "inch", "centimetre"}.at(static_cast<int>(unit));
}

std::string describe_subsampling(const Info& info) {
  const std::vector<Sampling>& all = info.components;
  if (all.size() == 1) return "none";
  if (const int usual = subsampling_of(info); usual != 0)
    return "4:" + std::to_string(usual / 10 % 10) + ":" + std::to_string(usual % 10);
  std::string factors;
  for (const Sampling& sampling : all) {
    factors.append(factors.empty() ? "" : ",") +=
        dimensions(sampling.horizontal, sampling.vertical);
  }
  return factors;
}

CodeTable list_codes(const Structure::HuffmanTable& table) {
  if (huffman::dht_fault(table.table) != nullptr) return {};
  CodeTable codes{.entries = entries_of(table.table, table.uses)};
  codes.bits = total_bits(codes.entries);
  codes.optimal_bits = total_bits(entries_of(huffman::optimal_dht(table.uses), table.uses));
  return codes;
}

}  // namespace huffjpeg::jpegtool
