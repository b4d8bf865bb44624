// From quantized blocks to the symbols of a sequential scan (T.81 F.1.2).
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "codec/entropy/write/symbols.h"
#include "codec/frame/scan.h"

namespace huffjpeg {

// One row of MCUs. A DC value is coded against the one before it, which for the first MCU lies in
// another row, perhaps on another thread. So each row starts from 0, and link() mends it later.
struct RowSymbols : Symbols {
  std::array<std::size_t, kMaxComponents> first_dc_index{};
  DcPredictors first_dc{};
  DcPredictors last_dc{};

  // Call it for each row in order. Advances `predictors` past this row.
  void link(const Scan& scan, DcPredictors& predictors);
};

// Room for the vector code's passes over a row.
struct SymbolScratch {
  void prepare(const ScanLayout& layout) {
    const std::size_t blocks = layout.offsets.size();
    sets.grow(blocks + kVectorSlack);
    values.grow(blocks * dct::kBlockSize + kVectorSlack);
    positions.grow(kVectorSlack + blocks * dct::kBlockSize + kVectorSlack);
  }
  Buffer<std::uint64_t> sets;
  Buffer<std::int16_t> values;
  Buffer<std::int16_t> positions;
};

// One row of a scan, and the memory to work in.
struct SymbolJob {
  const Scan& scan;
  const ScanLayout& layout;
  int row;
  const dct::Block* origin;
  SymbolScratch& scratch;

  bool restarts_before(int mcu_in_row) const {
    return scan.restarts_before(row * layout.mcus_in_row + mcu_in_row);
  }
};

void form_sequential_symbols(const SymbolJob& job, RowSymbols& out);

// The last pass of that, for a caller that has the lists: each value that gets a symbol, and its
// position, which is 256 * member + zigzag index. `out` must be empty. The lists need kVectorSlack
// entries after them, and `positions` one before.
void lists_to_symbols(const std::int16_t* values, const std::int16_t* positions, std::size_t count,
                      Symbols& out);

namespace plain {
void lists_to_symbols(const std::int16_t* values, const std::int16_t* positions, std::size_t count,
                      Symbols& out);
void form_sequential_symbols(const SymbolJob& job, RowSymbols& out);
}  // namespace plain

}  // namespace huffjpeg
