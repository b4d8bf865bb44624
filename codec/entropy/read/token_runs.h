// The result of decoding one batch of a sequential scan: its tokens, and the blocks that they go
// to.
#pragma once

#include <span>
#include <vector>

#include "codec/entropy/read/scan_tables.h"
#include "codec/frame/scan.h"

namespace huffjpeg {

// Sums of DC differences wrap around, as they do in libjpeg.
inline std::int16_t add_wrapping(std::int16_t& predictor, int difference) {
  return predictor = static_cast<std::int16_t>(predictor + difference);
}

// Calls visit(i, member) for `count` blocks of a scan, from block `first` on.
template <class Visit>
void for_each_member(const ScanLayout& layout, int first, int count, const Visit& visit) {
  const std::span<const std::uint8_t> member_of = layout.member_of;
  std::size_t phase = first % layout.blocks_in_mcu();
  for (int i = 0; i < count; ++i) {
    visit(i, member_of[phase]);
    phase = phase + 1 == member_of.size() ? 0 : phase + 1;
  }
}

class TokenRuns {
 public:
  // Consecutive tokens, all in one row of MCUs and one restart interval.
  struct Run {
    const Token* begin;
    const Token* end;
    int row;
    int first_block;          // the count of the row's blocks that were started before `begin`
    int blocks;               // started in this run
    DcPredictors predictors;  // before `begin`
  };

  explicit TokenRuns(const ScanLayout& layout) : layout_(layout) {}

  void clear() { runs_.clear(); }
  // Runs must come in order. One that goes on where the last ended joins it, unless it is the first
  // of an interval.
  void append(const Run& run, bool starts_interval);

  bool ends_in_row(int row) const { return !runs_.empty() && runs_.back().row == row; }

  // Writes what there is of a row into its blocks, which must have started out as zeros. It may be
  // called once for each row, on any thread.
  void scatter(int row, dct::Block* origin) const;

  // Adds the symbols to each member's counts. Call it for every batch.
  void count_symbols(MemberUses* uses);

 private:
  const ScanLayout& layout_;
  std::vector<Run> runs_;
  int counted_position_ = 0;  // of the last token that count_symbols() saw
};

}  // namespace huffjpeg
