// The Huffman tables of one scan, and the code that they give each symbol.
#pragma once

#include <array>
#include <cstdint>

#include "codec/entropy/write/symbols.h"
#include "codec/markers/marker_writer.h"
#include "huffman/length_finder.h"

namespace huffjpeg {

class CodeBook {
 public:
  // The length for a symbol that its table lacks.
  static constexpr std::uint8_t kNoCode = 64;

  CodeBook();
  CodeBook(CodeBook&& other) noexcept;

  // Each of these replaces the tables. The standard ones are those of T.81 K.3: luma's in slot 0,
  // and chroma's in slot 1.
  using TableIn = FunctionRef<const huffman::DhtTable&(bool ac, int slot)>;
  void use(const Scan& scan, TableIn table_in);
  void use_standard(const Scan& scan);
  void use_optimal(const Scan& scan, const SymbolCounts& counts);
  void use_annex_k(const Scan& scan, const SymbolCounts& counts);  // see annex_k_table()

  // Calls write(out) with each of the last two, and keeps the shorter.
  void write_shortest(const Scan& scan, const SymbolCounts& counts, FunctionRef<void(Bytes&)> write,
                      Bytes& out);

  // Takes all the memory that use_optimal() can need.
  void reserve();

  std::span<const TableDefinition> tables() const { return tables_; }
  // Shifted left to make room for the symbol's extra bits, which its length counts too.
  std::uint32_t code(std::size_t symbol) const { return codes_[symbol]; }
  std::uint8_t length(std::size_t symbol) const { return lengths_[symbol]; }

  // What symbols with these counts take in a file, tables included and stuffing left out.
  std::uint64_t cost_in_bytes(const SymbolCounts& counts) const;

 private:
  using MakeTable =
      FunctionRef<void(std::span<const std::uint64_t, 256> counts, huffman::DhtTable& table)>;
  void use_fitted(const Scan& scan, const SymbolCounts& counts, MakeTable make_table);

  InlineVector<TableDefinition, 2 * kMaxComponents> tables_;
  InlineVector<int, 2 * kMaxComponents> first_symbols_;  // of each run of 256 entries that is set
  std::array<huffman::DhtTable, 2 * kMaxComponents> fitted_;
  huffman::LengthFinder finder_;
  std::array<std::uint32_t, kSymbolCount> codes_;
  std::array<std::uint8_t, kSymbolCount> lengths_;
};

}  // namespace huffjpeg
