#include "codec/entropy/read/intervals.h"

namespace huffjpeg {
namespace {

constexpr int kEndOfData = ScanBuffer::kEndOfData;
// How many bytes to look ahead for the next restart marker, when one is in doubt.
constexpr std::size_t kLookAhead = 1 << 18;
constexpr std::size_t kSearchBytes = 1 << 14;  // read at a time, while looking for a marker

void warn_surplus(Diagnostics& diagnostics) {
  diagnostics.warn(WarningCode::odd_restart_marker, "a surplus restart marker is ignored");
}

}  // namespace

void Intervals::start(const Frame& frame, const Scan& scan, const ScanLayout& layout) {
  const int mcus = layout.rows * layout.mcus_in_row;
  state_ = {.has_restarts = scan.restart_interval != 0,
            .mcus = mcus,
            .interval = scan.restart_interval != 0 ? scan.restart_interval : mcus,
            .mcus_in_row = layout.mcus_in_row,
            .row_height = frame.mcu_height() / layout.rows_in_strip};
}

void Intervals::damage(ScanFault fault, int mcu) {
  constexpr std::array kMessages = {
      "a scan is corrupt: it has an invalid Huffman code or run",
      "a scan is corrupt: its arithmetic code gives an impossible block",
      "a scan is corrupt: its data ends too soon",
      kCutOffInScan,
      "a scan is corrupt: it has more blocks than the image",
      "a scan is corrupt: restart intervals are missing",
      "a scan is corrupt: restart intervals are repeated"};
  state_.is_damaged = state_.faults[static_cast<int>(fault)] = true;
  diagnostics_.damage(
      fault == ScanFault::cut_off ? WarningCode::cut_off : WarningCode::corrupt_data,
      kMessages[static_cast<int>(fault)],
      std::max(mcu, 0) / state_.mcus_in_row * state_.row_height);
}

void Intervals::warn_hidden_rows() {
  diagnostics_.warn(WarningCode::hidden_rows,
                    "the scan has more rows than the frame's height says");
}

Search Intervals::next(std::uint64_t position) {
  state_.stopped_at = position;
  if (is_last()) return leave_scan();
  const int next_mcu = end_mcu();
  // Markers count modulo 8. When one is not the number expected, the one after it tells whether
  // it is surplus, misnumbered, or right with intervals lost before it.
  const int expected = state_.first_mcu / state_.interval % 8;
  int lost = 0;
  while (true) {
    if (!state_.marker && !take_boundary()) return Search::needs_input;
    if (state_.marker == kEndOfData) {
      const Search search = skip_false_marker();
      if (search == Search::no_more) report_missing_data();
      if (search != Search::found) return search;
    }
    const int number = *state_.marker;
    if (number == expected) break;

    const std::optional<int> following = following_number();
    if (!following) return Search::needs_input;
    if (following == expected) {
      warn_surplus(diagnostics_);
      state_.marker.reset();
      continue;
    }
    lost = (number - expected) & 7;
    const bool confirmed = following == kEndOfData || following == (number + 1) % 8;
    if (confirmed && next_mcu + lost * state_.interval < state_.mcus) {
      damage(ScanFault::lost_intervals, *state_.first_unsound);
      break;
    }
    lost = 0;
    if (following == (number + 1) % 8) {  // the count goes on from an earlier number
      damage(ScanFault::repeated_intervals, *state_.first_unsound);
    } else {
      diagnostics_.warn(WarningCode::odd_restart_marker, "a restart marker has the wrong number");
      if (!state_.first_doubtful) state_.first_doubtful = state_.first_unsound;
    }
    break;
  }
  state_.first_mcu = next_mcu + lost * state_.interval;
  state_.is_damaged = state_.ends_cleanly = false;
  state_.first_unsound.reset();
  state_.marker.reset();
  return Search::found;
}

// After the last interval. Any more of them lie below the frame's height, if the markers have been
// in order. Otherwise one that was out of turn began a repeat, and has shifted the picture.
Search Intervals::leave_scan() {
  for (bool is_beyond = state_.marker.has_value();; is_beyond = true) {
    const std::uint64_t first_bit = state_.first_bit;
    if (!take_boundary()) return Search::needs_input;
    if (is_beyond && state_.has_restarts && state_.first_bit > first_bit && !state_.is_damaged) {
      state_.first_doubtful ? damage(ScanFault::repeated_intervals, *state_.first_doubtful)
                            : warn_hidden_rows();
    }
    if (state_.marker == kEndOfData) return Search::no_more;
    if (!state_.is_damaged) warn_surplus(diagnostics_);
  }
}

// Moves past the next marker, however far off it is. False if it needs more input.
bool Intervals::take_boundary() {
  while (!buffer_.boundary_is_final()) {
    const std::uint64_t end = buffer_.end();
    buffer_.fill(end, kSearchBytes);
    if (buffer_.end() == end && !buffer_.boundary_is_final()) return false;
  }
  const std::uint64_t used = state_.first_unsound ? state_.first_bit : state_.stopped_at;
  const ScanBuffer::Boundary boundary = buffer_.pass_boundary();
  const bool has_junk = boundary.bit >= used + 8;
  if (has_junk) state_.most_junk = std::max(state_.most_junk, (boundary.bit - used) / 8);
  if (buffer_.take_stray_marker()) warn_surplus(diagnostics_);
  if (has_junk && !state_.is_damaged) {
    diagnostics_.warn(WarningCode::junk, "junk after the coded data is ignored");
  }
  if (boundary.repeated) warn_surplus(diagnostics_);
  if (!state_.first_unsound) {
    state_.first_unsound = has_junk ? state_.first_mcu : end_mcu();
    if (used_ != nullptr) used_->push_back({state_.first_bit, state_.stopped_at});
  }
  state_.first_bit = boundary.bit;
  state_.marker = boundary.number;
  state_.searched = 0;
  return true;
}

// The number of the marker after the one in doubt, or kEndOfData if none is near. Nothing if it
// needs more input.
std::optional<int> Intervals::following_number() {
  const std::uint64_t from = state_.first_bit;
  if (!buffer_.boundary_is_final()) buffer_.fill(from, kLookAhead);
  if (buffer_.limit() >= from + 8 * kLookAhead && buffer_.has(from, kLookAhead)) return kEndOfData;
  if (!buffer_.boundary_is_final()) return std::nullopt;
  return buffer_.boundaries()[0].number;
}

// Damage can turn coded data into what looks like any marker. If a restart marker comes before the
// header of another scan does, this scan has not really ended.
Search Intervals::skip_false_marker() {
  constexpr std::size_t kScanHeaderStart = 5;
  const ByteSpan ahead = input_.at_most(kLookAhead);
  for (std::size_t& at = state_.searched; at + kScanHeaderStart <= ahead.size(); ++at) {
    if (ahead[at] != 0xFF) continue;
    const int code = ahead[at + 1];
    if (code == marker::kSos && read16(&ahead[at + 2]) == 6 + 2 * ahead[at + 4]) {
      return Search::no_more;
    }
    if (marker::is_restart(code)) {
      input_.skip(at + 2);
      buffer_.resume();
      state_.marker = code - marker::kRst0;
      return Search::found;
    }
  }
  return input_.has(kLookAhead) ? Search::no_more : Search::needs_input;
}

void Intervals::report_missing_data() {
  if (buffer_.is_cut_off()) return damage(ScanFault::cut_off, *state_.first_unsound);
  if (state_.ends_cleanly) return;
  // Eight intervals can go missing anywhere and leave the numbers in order. When more are missing
  // from the end of a row on, it is likelier that the header overstates the height.
  const int missing = divide_up(state_.mcus - end_mcu(), state_.interval);
  const bool anywhere = missing % 8 == 0 && (missing == 8 || end_mcu() % state_.mcus_in_row != 0);
  damage(ScanFault::ends_early, anywhere ? 0 : *state_.first_unsound);
}

}  // namespace huffjpeg
