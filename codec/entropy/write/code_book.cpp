#include "codec/entropy/write/code_book.h"

#include <algorithm>

#include "codec/entropy/write/annex_k_table.h"
#include "huffman/dht_codes.h"

namespace huffjpeg {
namespace {

int first_symbol(bool ac, std::size_t member) {
  return (ac ? kAcSymbols : kDcSymbols) + 256 * static_cast<int>(member);
}

int slot_of(const Scan::Member& member, bool ac) { return ac ? member.ac_slot : member.dc_slot; }

}  // namespace

CodeBook::CodeBook() {
  for (int symbol = kRawSymbols; symbol < kSymbolCount; ++symbol) {
    codes_[symbol] = 0;
    lengths_[symbol] = static_cast<std::uint8_t>(extra_bits(symbol));
  }
}

// The tables point into the book, so only its memory moves. It must be told what to use again.
CodeBook::CodeBook(CodeBook&& other) noexcept : CodeBook() {
  fitted_ = std::move(other.fitted_);
  finder_ = std::move(other.finder_);
}

void CodeBook::use(const Scan& scan, TableIn table_in) {
  tables_.clear();
  first_symbols_.clear();
  for (std::size_t member = 0; member < scan.members.size(); ++member) {
    for (const bool ac : {false, true}) {
      if (!(ac ? scan.uses_ac_table() : scan.uses_dc_table())) continue;
      const int slot = slot_of(scan.members[member], ac);
      const TableDefinition* known = std::ranges::find_if(
          tables_,
          [&](const TableDefinition& other) { return other.ac == ac && other.slot == slot; });
      if (known == tables_.end()) tables_.push_back({ac, slot, &table_in(ac, slot)});

      const int first = first_symbol(ac, member);
      first_symbols_.push_back(first);
      if (member > 0 && slot_of(scan.members[member - 1], ac) == slot) {  // as Cr shares Cb's
        std::copy_n(&codes_[first_symbol(ac, member - 1)], 256, &codes_[first]);
        std::copy_n(&lengths_[first_symbol(ac, member - 1)], 256, &lengths_[first]);
        continue;
      }
      std::fill_n(&codes_[first], 256, 0);
      std::fill_n(&lengths_[first], 256, kNoCode);
      huffman::for_each_code(*known->table, [&](std::size_t i, std::uint32_t code, int length) {
        const int symbol = first + known->table->symbols[i];
        codes_[symbol] = code << extra_bits(symbol);
        lengths_[symbol] = static_cast<std::uint8_t>(length + extra_bits(symbol));
      });
    }
  }
}

void CodeBook::use_standard(const Scan& scan) {
  use(
      scan, [](bool ac, int slot) -> auto& { return standard_table_in(ac, slot); });
}

void CodeBook::reserve() {
  finder_.reserve(256 + 1, huffman::kMaxDhtLength);
  // Our own scans have at most the four tables that baseline allows.
  for (huffman::DhtTable& table : std::span(fitted_).first(4)) table.symbols.reserve(256);
}

// Among codes of one length, the later ones have more one bits, and each byte of all ones costs a
// stuffed byte. Giving the early codes to the frequent symbols saves some of those for nothing.
void CodeBook::use_optimal(const Scan& scan, const SymbolCounts& all_counts) {
  reserve();
  use_fitted(scan, all_counts,
             [&](std::span<const std::uint64_t, 256> counts, huffman::DhtTable& table) {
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

void CodeBook::use_annex_k(const Scan& scan, const SymbolCounts& counts) {
  use_fitted(scan, counts, [](auto own, huffman::DhtTable& table) { table = annex_k_table(own); });
}

void CodeBook::use_fitted(const Scan& scan, const SymbolCounts& counts, MakeTable make_table) {
  use(
      scan, [&](bool ac, int slot) -> auto& {
        std::array<std::uint64_t, 256> shared{};
        for (std::size_t member = 0; member < scan.members.size(); ++member) {
          if (slot_of(scan.members[member], ac) != slot) continue;
          for (int i = 0; i < 256; ++i) shared[i] += counts[first_symbol(ac, member) + i];
        }
        huffman::DhtTable& table = fitted_[tables_.size()];
        make_table(shared, table);
        return table;
      });
}

void CodeBook::write_shortest(const Scan& scan, const SymbolCounts& counts,
                              FunctionRef<void(Bytes&)> write, Bytes& out) {
  const std::size_t start = out.size();
  use_optimal(scan, counts);
  write(out);
  Bytes usual;
  usual.reserve(out.size() - start + out.size() / 64);
  use_annex_k(scan, counts);
  write(usual);
  if (start + usual.size() >= out.size()) return;
  out.resize(start);
  append(out, usual);
}

std::uint64_t CodeBook::cost_in_bytes(const SymbolCounts& counts) const {
  std::uint64_t bits = 0;
  const auto add = [&](int first, int end) {
    for (int symbol = first; symbol < end; ++symbol) bits += counts[symbol] * lengths_[symbol];
  };
  for (const int first : first_symbols_) add(first, first + 256);
  add(kRawSymbols, kSymbolCount);
  // A DHT segment has a marker and a length, and each table a byte for its slot and 16 counts.
  std::uint64_t bytes = divide_up<std::uint64_t>(bits, 8) + (tables_.empty() ? 0 : 4);
  for (const TableDefinition& definition : tables_) bytes += 17 + definition.table->symbols.size();
  return bytes;
}

}  // namespace huffjpeg
