// The Huffman tables of one scan, and the code that they give each symbol.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/entropy/write/symbols.h"
#include "codec/frame/scan.h"
#include "codec/markers/marker_writer.h"

namespace huffjpeg {

class CodeBook {
 public:
  struct Entry {
    std::uint32_t code;    // shifted left to make room for the extra bits
    std::uint32_t length;  // with the extra bits
  };

  // The tables of T.81 K.3: luma's in slot 0, chroma's in slot 1.
  static CodeBook standard(const Scan& scan);
  static CodeBook optimal(const SymbolCounts& counts);
  using MakeTable = huffman::DhtTable (*)(std::span<const std::uint64_t, 256> counts);
  static CodeBook fitted(const SymbolCounts& counts, MakeTable make_table);

  const std::vector<TableDefinition>& tables() const { return tables_; }
  const Entry& operator[](int symbol) const { return entries_[symbol]; }

  // What symbols with these counts take in a file, tables included and stuffing left out.
  std::uint64_t cost_in_bytes(const SymbolCounts& counts) const;

 private:
  CodeBook();
  void add(TableDefinition definition);

  std::vector<TableDefinition> tables_;
  std::array<Entry, kSymbolCount> entries_{};
};

}  // namespace huffjpeg
