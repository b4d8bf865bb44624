#include "codec/entropy/write/code_book.h"

#include <algorithm>

#include "huffman/dht_codes.h"

namespace huffjpeg {
namespace {

int first_symbol(bool ac, int slot) { return (ac ? kAcSymbols : kDcSymbols) + 256 * slot; }

}  // namespace

CodeBook::CodeBook() {
  for (int symbol = kRawSymbols; symbol < kSymbolCount; ++symbol) {
    entries_[symbol] = {0, static_cast<std::uint32_t>(extra_bits(symbol))};
  }
}

// The tables point into the book, so only its memory moves. It must be told what to use again.
CodeBook::CodeBook(CodeBook&& other) noexcept : CodeBook() {
  fitted_ = std::move(other.fitted_);
  finder_ = std::move(other.finder_);
}

void CodeBook::add(const TableDefinition& definition) {
  const int first = first_symbol(definition.ac, definition.slot);
  huffman::for_each_code(*definition.table, [&](std::size_t i, std::uint32_t code, int length) {
    const int symbol = first + definition.table->symbols[i];
    entries_[symbol] = {code << extra_bits(symbol),
                        static_cast<std::uint32_t>(length + extra_bits(symbol))};
  });
  tables_.push_back(definition);
}

void CodeBook::use_standard(bool has_chroma) {
  using huffman::standard_table;
  using huffman::StandardTable;
  if (standard_has_chroma_ == has_chroma) return;
  tables_.clear();
  add({false, 0, &standard_table(StandardTable::dc_luma)});
  add({true, 0, &standard_table(StandardTable::ac_luma)});
  if (has_chroma) {
    add({false, 1, &standard_table(StandardTable::dc_chroma)});
    add({true, 1, &standard_table(StandardTable::ac_chroma)});
  }
  standard_has_chroma_ = has_chroma;
}

void CodeBook::reserve() {
  finder_.reserve(256 + 1, huffman::kMaxDhtLength);
  for (huffman::DhtTable& table : fitted_) table.symbols.reserve(256);
}

// Among codes of one length, the later ones have more one bits, and each byte of all ones costs a
// stuffed byte. Giving the early codes to the frequent symbols saves some of those for nothing.
void CodeBook::use_optimal(const SymbolCounts& all_counts) {
  reserve();
  use_fitted(all_counts, [&](std::span<const std::uint64_t, 256> counts, huffman::DhtTable& table) {
    huffman::fill_dht(finder_.sparing_all_ones(counts, huffman::kMaxDhtLength), table);
    auto begin = table.symbols.begin();
    for (const int codes : table.counts) {
      std::sort(begin, begin + codes, [&](int a, int b) {
        return counts[a] != counts[b] ? counts[a] > counts[b] : a < b;
      });
      begin += codes;
    }
  });
}

void CodeBook::use_fitted(const SymbolCounts& counts, MakeTable make_table) {
  standard_has_chroma_.reset();
  tables_.clear();
  for (const int slot : {0, 1}) {
    for (const bool ac : {false, true}) {
      const std::span<const std::uint64_t, 256> own(&counts[first_symbol(ac, slot)], 256);
      if (std::ranges::max(own) == 0) continue;
      huffman::DhtTable& table = fitted_[tables_.size()];
      make_table(own, table);
      add({ac, slot, &table});
    }
  }
}

std::uint64_t CodeBook::cost_in_bytes(const SymbolCounts& counts) const {
  std::uint64_t bits = 0;
  for (int symbol = 0; symbol < kSymbolCount; ++symbol)
    bits += counts[symbol] * entries_[symbol].length;
  std::uint64_t bytes = divide_up<std::uint64_t>(bits, 8) + (tables_.empty() ? 0 : 4);
  for (const TableDefinition& definition : tables_) bytes += 17 + definition.table->symbols.size();
  return bytes;
}

}  // namespace huffjpeg
