#include "codec/entropy/read/lane_scheduler.h"

#include <algorithm>
#include <limits>

namespace huffjpeg {

void LaneScheduler::start(int groups, int blocks_in_mcu) {
  most_groups_ = groups;
  blocks_in_mcu_ = blocks_in_mcu;
  last_batch_bytes_ = 0;
  landmark_batches_ = 0;
}

void LaneScheduler::run(const ScanTables& tables, const ScanBuffer& buffer, std::uint64_t position,
                        std::size_t transition, std::uint64_t end, std::size_t walked,
                        ThreadPool& pool) {
  // Below this, lanes spend as long falling into step as they save.
  constexpr std::size_t kLeastLaneBytes = 160;
  // Once the lanes have been of little use, so many batches get a landmark.
  constexpr int kBatchesWithLandmark = 16;
  // What the walker may have to cover in a batch however small it is, with any data.
  constexpr std::size_t kTokensToFallIntoStep = 2048;

  tracks_.clear();
  track_ = checkpoint_ = 0;
  const bool restarts_often = std::ssize(buffer.boundaries()) > 4 * kLanes * most_groups_;
  if (last_batch_bytes_ != 0 && !restarts_often &&
      walked > last_batch_bytes_ / 4 + kTokensToFallIntoStep)
    landmark_batches_ = kBatchesWithLandmark;
  const std::uint64_t bits = end - position;
  const auto count = static_cast<int>(
      std::min<std::uint64_t>(most_groups_, bits / (8 * kLanes * kLeastLaneBytes)));
  last_batch_bytes_ = count == 0 ? 0 : static_cast<std::size_t>(bits / 8);
  if (count == 0) return;

  tokens_.grow(most_groups_ * LaneGroup::kMemoryTokens);
  groups_.resize(count);
  std::optional<Cursor> landmark;
  if (landmark_batches_ > 0) {
    --landmark_batches_;
    landmark = {buffer.bit_of(position), transition};
  }
  pool.run(count, [&](int i, int thread) {
    if (thread != 0 && position == 0) tables.prefetch();
    groups_[i].run({.tables = tables,
                    .blocks_in_mcu = static_cast<std::size_t>(blocks_in_mcu_),
                    .buffer = buffer,
                    .begin = position + bits * i / count,
                    .end = position + bits * (i + 1) / count,
                    .transition = i == 0 ? transition : 0,
                    .landmark = landmark,
                    .memory = &tokens_[i * LaneGroup::kMemoryTokens]});
  });
  for (const LaneGroup& group : groups_.items()) group.append_tracks(tracks_);
}

std::uint64_t LaneScheduler::next_checkpoint(std::uint64_t position) {
  while (track_ < tracks_.size()) {
    const Track& track = tracks_[track_];
    for (; checkpoint_ + 1 < track.checkpoints.size(); ++checkpoint_) {
      const std::uint64_t at = track.origin + track.checkpoints[checkpoint_].bit;
      if (at >= position) return at;
    }
    ++track_;
    checkpoint_ = 0;
    // Searching checkpoints that lie in another core's cache would wait for them one by one.
    if (most_groups_ > 1 && track_ + 1 < tracks_.size())
      prefetch_all(tracks_[track_ + 1].checkpoints);
  }
  return std::numeric_limits<std::uint64_t>::max();
}

const Token* LaneScheduler::Offer::start_of(int block) const {
  const auto wanted = static_cast<std::uint32_t>(block);
  const auto round = std::ranges::upper_bound(checkpoints, wanted, {}, &Checkpoint::blocks) - 1;
  const Token* token = tokens + (round - checkpoints.begin()) * kRoundTokens;
  for (std::uint32_t started = round->blocks; (started += token->place.started_blocks()) <= wanted;)
    ++token;
  return token;
}

LaneScheduler::Offer LaneScheduler::offer() const {
  const Track& track = tracks_[track_];
  return {track, track.checkpoints.subspan(checkpoint_), track.tokens + checkpoint_ * kRoundTokens};
}

}  // namespace huffjpeg
