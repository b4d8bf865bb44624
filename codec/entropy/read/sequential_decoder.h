// Decodes a sequential scan (T.81 F.2) into tokens, a batch of its data at a time.
//
// One decoder, the *walker*, goes through the whole scan in order, and alone finds what is damaged.
// Wherever it stands at a lane's checkpoint, in the same state, it takes the lane's tokens for its
// own and jumps ahead. So lanes, threads and the sizes of the batches change the speed, and never
// the result.
#pragma once

#include <cstddef>
#include <cstdint>

#include "codec/entropy/read/lane_scheduler.h"
#include "codec/entropy/read/scan_source.h"
#include "codec/entropy/read/token_runs.h"

namespace huffjpeg {

class SequentialDecoder {
 public:
  explicit SequentialDecoder(ScanSource& source)
      : source_(source), layout_(source.layout), runs_(source.layout) {}

  // For the scan that the source stands at. If `wanted_rows` is less than all of its
  // rows of MCUs, the work ends there, with the input somewhere in the scan.
  void start(int lane_groups, int wanted_rows, Places places);

  // Decodes the next batch, whose tokens overwrite the last one's. So first call clear() or
  // keep_row() on runs(). False if it got nowhere for lack of input.
  bool advance(ThreadPool& pool);
  bool is_finished() const { return state_.stage == IntervalStage::finished; }

  // Takes the next batch's bytes from the input early. It may run beside TokenRuns::scatter().
  void read_ahead();

  TokenRuns& runs() { return runs_; }
  // Rows of MCUs that no later batch adds to.
  int finished_rows() const;
  // For tests: how much of the batch the walker did itself.
  std::size_t tokens_walked() const { return state_.walked; }

 private:
  bool adopt(int row, int stop_block);
  bool walk(int row, int stop_block, std::uint64_t stop_position);
  void walk_on_zeros(int row);
  void append_walked(int row, std::span<Token> dc_tokens, Token* end);
  DcPredictors predictors_after(const Track& track, int first_block, int end_block) const;
  void append(int row, std::span<const Token> tokens, int blocks, const DcPredictors& after);
  bool end_interval();
  bool zeros_are_empty_blocks() const;
  bool count_leftover();
  int current_block() const {
    return state_.block - (machine_.between_blocks(state_.transition) ? 0 : 1);
  }

  ScanSource& source_;
  const ScanLayout& layout_;
  ScanTables tables_;
  ScanTables::Machine machine_{};
  LaneScheduler lanes_;
  TokenRuns runs_;
  Buffer<Token> walked_;

  struct State {
    int wanted_rows = 0;
    IntervalStage stage = IntervalStage::decoding;
    std::uint64_t position = 0;
    std::size_t transition = 0;
    int block = 0;  // the count of the scan's blocks that have been started
    DcPredictors predictors{};
    std::size_t walked = 0;  // tokens, in this batch
  } state_;

  // How far the left-over data has been counted.
  struct LeftoverCount {
    std::uint64_t position = 0;
    std::size_t transition = 0;
    int mcus = 0;
    bool may_be_chance = false;  // if it passes for MCUs
  } leftover_;
};

}  // namespace huffjpeg
