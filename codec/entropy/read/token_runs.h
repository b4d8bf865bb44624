// The result of decoding one batch of a sequential scan: its tokens, and the blocks that they go
// to.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "codec/entropy/read/scan_tables.h"
#include "codec/frame/scan.h"

namespace huffjpeg {

// A DC value is the sum of its member's differences so far (T.81 F.2.1.3.1). This turns dc(i) from
// the one into the other, for `count` blocks from block `first` on, and returns the last values.
template <class Dc>
DcPredictors add_up_dc(const ScanLayout& layout, int first, int count, DcPredictors predictors,
                       const Dc& dc) {
  const std::span<const std::uint8_t> member_of = layout.member_of;
  std::size_t phase = first % layout.blocks_in_mcu();
  for (int i = 0; i < count;) {
    const int member = member_of[phase];
    std::int16_t sum = predictors[member];  // in a register, for as long as the member stays
    do {
      std::int16_t& value = dc(i);
      value = add_wrapping(sum, value);
      phase = phase + 1 == member_of.size() ? 0 : phase + 1;
    } while (++i < count && member_of[phase] == member);
    predictors[member] = sum;
  }
  return predictors;
}

class TokenRuns {
 public:
  // Consecutive tokens, all in one row of MCUs and one restart interval. None is a fault.
  struct Run {
    const Token* begin;
    const Token* end;
    int row;
    int first_block;          // the count of the row's blocks that were started before `begin`
    int blocks;               // started in this run
    DcPredictors predictors;  // before `begin`
    bool starts_interval;
  };

  explicit TokenRuns(const ScanLayout& layout) : layout_(layout) {}

  // For a new scan, whose tokens have their places in that order.
  void start(dct::Order order);

  void clear() {
    runs_.clear();
    kept_runs_ = 0;
  }
  // A batch ends in the middle of a row. This clears all other rows, and copies that one's tokens,
  // for the next batch to add to.
  void keep_row(int row);

  std::span<const Run> of(int row) const {
    const auto first = std::ranges::lower_bound(runs_, row, {}, &Run::row);
    return {first, std::ranges::upper_bound(first, runs_.end(), row, {}, &Run::row)};
  }

  // Runs must come in order.
  void append(const Run& run);

  // Writes what there is of a row into its blocks, which must have started out as zeros. It may be
  // called once for each row, on any thread.
  void scatter(int row, dct::Block* origin) const;

  // Adds the symbols to each member's counts. Call it for every batch, of tokens in zigzag order.
  void count_symbols(MemberUses* uses);

 private:
  const ScanLayout& layout_;
  // The index of the DC coefficient of each block of a row, after one that stands for no block.
  std::vector<std::uint32_t> starts_;
  std::vector<Run> runs_;
  std::size_t kept_runs_ = 0;  // the first ones, whose tokens are in `kept_`
  Buffer<Token> kept_;
  int counted_position_ = 0;  // of the last token that count_symbols() saw
};

}  // namespace huffjpeg
