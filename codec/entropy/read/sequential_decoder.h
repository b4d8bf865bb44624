// Decodes a sequential scan (T.81 F.2), a window of its data at a time.
//
// A plain serial decoder walks the whole scan and alone judges what is damaged. Wherever it finds
// itself at a lane's checkpoint, in the same state, it takes the lane's tokens for its own and
// jumps ahead. So lanes and threads change the speed, and never the result.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/entropy/read/lanes.h"
#include "codec/markers/marker_reader.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

class SequentialDecoder {
 public:
  // Reads the scan that `markers` stands at.
  SequentialDecoder(Input& input, const MarkerReader& markers, Diagnostics& diagnostics,
                    ThreadPool& pool);

  const ScanLayout& layout() const { return layout_; }

  // Ends the work after this many rows of MCUs, leaving the input somewhere in the scan.
  void stop_after(int rows) { wanted_rows_ = rows; }
  // For tests: make the serial decoder do everything, or ask how much of a window it did.
  void disable_lanes() { most_groups_ = 0; }
  std::size_t tokens_walked() const { return walked_count_; }

  // Decodes the next window, in place of the last. False if there was none left.
  bool advance();

  // Reads the next window's bytes early. It may run beside scatter().
  void read_ahead();

  // Rows of MCUs that no later window adds to.
  int finished_rows() const;

  std::size_t bytes_used() const { return reader_.bytes_used(); }

  // Writes what this window holds of a row into its blocks, which must have started out as zeros.
  // Threads may call it at once.
  void scatter(int row, dct::Block* origin) const;

  // Adds the symbols of this window to each member's counts.
  void count_symbols(MemberUses* uses);

 private:
  // Consecutive tokens, all in one row of MCUs.
  struct Run {
    const Token* begin;
    const Token* end;
    int row;
    int first_block;          // the count of the row's blocks that were started before `begin`
    int blocks;               // started in this run
    DcPredictors predictors;  // before `begin`
  };

  void run_lanes(std::uint64_t window_end);
  void leave_track();
  std::uint64_t find_checkpoint();
  DcPredictors predictors_after(const Track& track, int first_block, int end_block) const;
  bool adopt(int row, int stop_block);
  bool walk(int row, int stop_block, std::uint64_t stop_position);
  void append(int row, std::span<const Token> tokens, int blocks, const DcPredictors& after);
  void end_interval(bool overran);
  void judge_leftover();
  bool zeros_are_empty_blocks() const;
  int count_leftover_mcus();
  int current_block() const { return block_ - (machine_.between_blocks(transition_) ? 0 : 1); }

  const ScanLayout layout_;
  Diagnostics& diagnostics_;
  ScanReader reader_;
  const StepTables tables_;
  const StepTables::Machine machine_;
  ThreadPool& pool_;
  // One block, mostly never touched. An allocator keeps it for the next call, where it would give
  // many smaller ones back to the system.
  Buffer<Token> tokens_for_lanes_;
  std::vector<LaneGroup> groups_;
  std::size_t most_groups_;  // one for each thread
  std::size_t window_bytes_;
  int wanted_rows_;

  // The serial decoder.
  std::uint64_t position_ = 0;
  std::size_t transition_ = 0;
  int block_ = 0;  // the count of the scan's blocks that have been started
  DcPredictors predictors_{};
  bool finished_ = false;

  // The lanes' work on this window, and the first checkpoint that is not behind the decoder.
  std::vector<Track> tracks_;
  std::size_t track_ = 0;
  std::size_t checkpoint_ = 0;
  int landmark_windows_ = 0;

  // This window's result.
  std::vector<Run> runs_;
  Buffer<Token> walked_;
  std::size_t walked_count_ = 0;
  int counted_position_ = 0;  // of the last token that count_symbols() saw
};

}  // namespace huffjpeg
