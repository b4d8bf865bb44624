#include "codec/entropy/write/code_book.h"

#include <algorithm>
#include <utility>

namespace huffjpeg {
namespace {

int first_symbol(bool ac, int slot) { return (ac ? kAcSymbols : kDcSymbols) + 256 * slot; }

// Among codes of one length, the later ones have more one bits, and each byte of all ones costs a
// stuffed byte. Giving the early codes to the frequent symbols saves some of those for nothing.
huffman::DhtTable optimal_table(std::span<const std::uint64_t, 256> counts) {
  huffman::DhtTable table = huffman::optimal_dht(counts);
  auto begin = table.symbols.begin();
  for (const int codes : table.counts) {
    std::sort(begin, begin + codes,
              [&](int a, int b) { return counts[a] != counts[b] ? counts[a] > counts[b] : a < b; });
    begin += codes;
  }
  return table;
}

}  // namespace

CodeBook::CodeBook() {
  for (int symbol = kRawSymbols; symbol < kSymbolCount; ++symbol) {
    entries_[symbol] = {0, static_cast<std::uint32_t>(extra_bits(symbol))};
  }
}

void CodeBook::add(TableDefinition definition) {
  const std::vector<huffman::Code> codes = huffman::dht_codes(definition.table);
  for (std::size_t i = 0; i < codes.size(); ++i) {
    const int symbol = first_symbol(definition.ac, definition.slot) + definition.table.symbols[i];
    entries_[symbol] = {static_cast<std::uint32_t>(codes[i].bits << extra_bits(symbol)),
                        static_cast<std::uint32_t>(codes[i].length + extra_bits(symbol))};
  }
  tables_.push_back(std::move(definition));
}

CodeBook CodeBook::standard(const Scan& scan) {
  using huffman::standard_table;
  using huffman::StandardTable;
  CodeBook book;
  book.add({false, 0, standard_table(StandardTable::dc_luma)});
  book.add({true, 0, standard_table(StandardTable::ac_luma)});
  if (scan.members.size() > 1) {
    book.add({false, 1, standard_table(StandardTable::dc_chroma)});
    book.add({true, 1, standard_table(StandardTable::ac_chroma)});
  }
  return book;
}

CodeBook CodeBook::optimal(const SymbolCounts& counts) { return fitted(counts, optimal_table); }

CodeBook CodeBook::fitted(const SymbolCounts& counts, MakeTable make_table) {
  CodeBook book;
  for (const int slot : {0, 1}) {
    for (const bool ac : {false, true}) {
      const std::span<const std::uint64_t, 256> own(&counts[first_symbol(ac, slot)], 256);
      if (std::ranges::max(own) != 0) book.add({ac, slot, make_table(own)});
    }
  }
  return book;
}

std::uint64_t CodeBook::cost_in_bytes(const SymbolCounts& counts) const {
  std::uint64_t bits = 0;
  for (int symbol = 0; symbol < kSymbolCount; ++symbol) {
    bits += counts[symbol] * entries_[symbol].length;
  }
  std::uint64_t bytes = divide_up<std::uint64_t>(bits, 8) + (tables_.empty() ? 0 : 4);
  for (const TableDefinition& definition : tables_) bytes += 17 + definition.table.symbols.size();
  return bytes;
}

}  // namespace huffjpeg
