// The Huffman tables of one scan, and the code that they give each symbol.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "codec/entropy/write/symbols.h"
#include "codec/markers/marker_writer.h"
#include "huffman/length_finder.h"

namespace huffjpeg {

class CodeBook {
 public:
  struct Entry {
    std::uint32_t code;    // shifted left to make room for the extra bits
    std::uint32_t length;  // with the extra bits
  };

  CodeBook();
  CodeBook(CodeBook&& other) noexcept;

  // Each of these replaces the tables. The standard ones are those of T.81 K.3: luma's in slot 0,
  // and chroma's in slot 1.
  void use_standard(bool has_chroma);
  void use_optimal(const SymbolCounts& counts);
  using MakeTable =
      FunctionRef<void(std::span<const std::uint64_t, 256> counts, huffman::DhtTable& table)>;
  void use_fitted(const SymbolCounts& counts, MakeTable make_table);

  // Takes all the memory that use_optimal() can need.
  void reserve();

  std::span<const TableDefinition> tables() const { return tables_; }
  const Entry& operator[](int symbol) const { return entries_[symbol]; }

  // What symbols with these counts take in a file, tables included and stuffing left out.
  std::uint64_t cost_in_bytes(const SymbolCounts& counts) const;

 private:
  void add(const TableDefinition& definition);

  InlineVector<TableDefinition, 4> tables_;
  std::array<huffman::DhtTable, 4> fitted_;
  std::optional<bool> standard_has_chroma_;  // if the tables are the standard ones
  huffman::LengthFinder finder_;
  std::array<Entry, kSymbolCount> entries_{};  // stale for symbols that no table has
};

}  // namespace huffjpeg
