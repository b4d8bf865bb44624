// The restart intervals of a scan (T.81 B.2.1): which MCUs the data in hand belongs to, and how to
// find the place again when markers are missing, surplus or false. A scan without restart markers
// is one interval.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "codec/entropy/read/scan_buffer.h"
#include "codec/frame/scan.h"
#include "codec/markers/segment_reader.h"

namespace huffjpeg {

// The bits of a ScanBuffer that one interval's MCUs were decoded from.
struct UsedBits {
  std::uint64_t first = 0;
  std::uint64_t end = 0;
};

enum class ScanFault {
  invalid_code,
  impossible_block,  // in arithmetic coding
  ends_early,
  cut_off,
  surplus_blocks,
  lost_intervals,
  repeated_intervals,
};

class Intervals {
 public:
  Intervals(Input& input, ScanBuffer& buffer, Diagnostics& diagnostics)
      : input_(input), buffer_(buffer), diagnostics_(diagnostics) {}

  void start(const Frame& frame, const Scan& scan, const ScanLayout& layout);

  // The current interval: its MCUs, and its first bit.
  int first_mcu() const { return state_.first_mcu; }
  int end_mcu() const { return std::min(state_.first_mcu + state_.interval, state_.mcus); }
  bool is_last() const { return end_mcu() == state_.mcus; }
  std::uint64_t first_bit() const { return state_.first_bit; }
  bool has_restarts() const { return state_.has_restarts; }
  int mcus_in_row() const { return state_.mcus_in_row; }

  // The picture may be wrong from this MCU on.
  void damage(ScanFault fault, int mcu);
  bool is_damaged() const { return state_.is_damaged; }
  // Says that the data is whole up to the damage just reported, and simply stops there.
  void note_clean_end() { state_.ends_cleanly = true; }

  // Leaves the interval, where decoding stopped at `position`, for the next that has data. If there
  // is none, the input is at the marker that follows the scan. Call it until it needs no more
  // input.
  Search next(std::uint64_t position);

  void warn_hidden_rows();

  // From now on, each interval that is left is added to this list.
  void list_used_bits(std::vector<UsedBits>* list) { used_ = list; }

  // Whether the scan has had such a fault. Asking forgets it.
  bool take(ScanFault fault) {
    return std::exchange(state_.faults[static_cast<int>(fault)], false);
  }
  // The most bytes that an interval has had to spare. Asking forgets it.
  std::uint64_t take_most_junk() { return std::exchange(state_.most_junk, 0); }

 private:
  bool take_boundary();
  Search leave_scan();
  std::optional<int> following_number();
  Search skip_false_marker();
  void report_missing_data();

  Input& input_;
  ScanBuffer& buffer_;
  Diagnostics& diagnostics_;
  std::vector<UsedBits>* used_ = nullptr;

  struct State {
    bool has_restarts = false;
    int mcus = 0;
    int interval = 0;  // in MCUs
    int mcus_in_row = 0;
    int row_height = 0;  // in pixels

    int first_mcu = 0;
    std::uint64_t first_bit = 0;
    std::uint64_t stopped_at = 0;
    bool is_damaged = false;
    bool ends_cleanly = false;
    // The MCU after the first marker whose number was taken for a mistake.
    std::optional<int> first_doubtful{};
    std::uint64_t most_junk = 0;
    std::array<bool, static_cast<int>(ScanFault::repeated_intervals) + 1> faults{};

    // While next() is under way.
    std::optional<int> first_unsound{};  // the MCU from which lost data would count
    std::optional<int> marker{};         // the number of the boundary that is being judged
    std::size_t searched = 0;            // bytes after a marker that may be false
  } state_;
};

inline constexpr const char* kCutOffInScan = "the file is cut off inside a scan";

}  // namespace huffjpeg
