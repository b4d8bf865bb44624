// Shares a batch of a scan's data among groups of lanes, one group to a thread, and then leads the
// walker along the tracks that they made.
#pragma once

#include <optional>
#include <vector>

#include "codec/entropy/read/lanes.h"
#include "codec/support/reused_list.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

class LaneScheduler {
 public:
  // Rounds of a track that the walker may take for its own.
  struct Offer {
    const Track& track;
    std::span<const Checkpoint> checkpoints;  // where the decoder stands, and all after it
    const Token* tokens;                      // from there on

    // The first token of one of the track's blocks, which must start within the offer.
    const Token* start_of(int block) const;
  };

  // For a new scan. With no groups, the walker does everything.
  void start(int groups, int blocks_in_mcu);
  std::size_t batch_bytes() const { return std::max(most_groups_, 1) * kLanes * kLaneBytes; }

  // Decodes from the walker's place to `end`. `walked` is how many tokens the walker had to make
  // itself in the last batch.
  void run(const ScanTables& tables, const ScanBuffer& buffer, std::uint64_t position,
           std::size_t transition, std::uint64_t end, std::size_t walked, ThreadPool& pool);

  // The first checkpoint at or after a position, or a huge number. Positions must not go back.
  std::uint64_t next_checkpoint(std::uint64_t position);
  // From that checkpoint.
  Offer offer() const;
  void skip_rounds(std::size_t rounds) { checkpoint_ += rounds; }

 private:
  int most_groups_ = 0;
  int blocks_in_mcu_ = 1;
  // One allocation for all groups, most of it never touched. After it is freed, an allocator keeps
  // it for the next decode, where it would give many smaller ones back to the system.
  Buffer<Token> tokens_;
  ReusedList<LaneGroup> groups_;
  std::size_t last_batch_bytes_ = 0;
  int landmark_batches_ = 0;

  std::vector<Track> tracks_;
  std::size_t track_ = 0;
  std::size_t checkpoint_ = 0;
};

}  // namespace huffjpeg
