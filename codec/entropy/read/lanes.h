// Decodes several places of a scan at once on one core, ahead of knowing the state at each.
// docs/lanes.md explains the technique.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/entropy/read/scan_buffer.h"
#include "codec/entropy/read/scan_tables.h"

namespace huffjpeg {

inline constexpr int kLanes = 5;
inline constexpr std::size_t kLaneBytes = 12288;  // the most that one lane is given
inline constexpr int kRoundTokens = 48;           // between two checkpoints

struct Checkpoint {
  std::uint32_t bit;  // from Track::origin
  std::uint32_t transition;
  std::uint32_t blocks;         // started since the track began
  std::uint32_t faulty_rounds;  // likewise
};

// What a lane decoded without a break. It is true from the first checkpoint at which the real
// decoder stands in the same state, and worthless before.
struct Track {
  std::uint64_t origin = 0;
  std::span<Checkpoint> checkpoints{};  // one before each round, and one after the last
  const Token* tokens = nullptr;
  std::uint64_t end_of_data = 0;  // of the buffer then; what a lane read beyond it was padding
  // For each block, its DC difference plus those of the blocks one, two, ... MCUs before it. So the
  // sum over any stretch is a subtraction for each block of an MCU.
  const Token* dc_sums = nullptr;
};

class LaneGroup {
 public:
  // A symbol takes at least one bit. The rest keeps the lanes' stores out of each other's cache
  // sets.
  static constexpr std::size_t kLaneTokens = 8 * kLaneBytes + 9 * kRoundTokens;

  // What run() needs: room for every lane's tokens, and for a copy of them if all start blocks.
  static constexpr std::size_t kMemoryTokens = 2 * kLanes * kLaneTokens + kRoundTokens;

  struct Job {
    const ScanTables& tables;
    std::size_t blocks_in_mcu;
    const ScanBuffer& buffer;
    // The positions to share among the lanes. The first lane starts with `transition`. The others
    // guess the start of an MCU, as it surely is after a restart marker.
    std::uint64_t begin;
    std::uint64_t end;
    std::size_t transition;
    // Such guesses may never fall into step with data that repeats. So, given a place in the buffer
    // whose state is known, a lane starts instead where the same bits come again, if they do soon,
    // and in that state.
    std::optional<Cursor> landmark;
    Token* memory;
  };
  void run(const Job& job);

  // In the order of the data.
  void append_tracks(std::vector<Track>& out) const {
    for (const std::vector<Track>& tracks : tracks_)
      out.insert(out.end(), tracks.begin(), tracks.end());
  }

 private:
  Buffer<Checkpoint> checkpoints_;
  std::array<std::vector<Track>, kLanes> tracks_;
};

// Copies a track's DC tokens to `dc_tokens`, which needs a round to spare, and fills in its
// checkpoints' counts.
void take_census(const Token* tokens, std::span<Checkpoint> checkpoints, Token* dc_tokens);

namespace plain {
void take_census(const Token* tokens, std::span<Checkpoint> checkpoints, Token* dc_tokens);
}

}  // namespace huffjpeg
