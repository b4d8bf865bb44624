#include "codec/entropy/read/scan_reader.h"

#include <algorithm>
#include <cstring>

#include "codec/markers/marker_search.h"

namespace huffjpeg {
namespace {

constexpr std::size_t kReadSize = 1 << 14;
// How far to look for the next restart marker, when one is in doubt.
constexpr std::size_t kLookAhead = 1 << 18;
// How many zero bytes make a run. As many are kept in the window behind the decoder.
constexpr std::uint64_t kZeroRun = 16;
constexpr const char* kSurplusMarker = "a surplus restart marker is ignored";
constexpr const char* kJunk = "junk after the coded data is ignored";
constexpr const char* kCutOff = "the file is cut off inside a scan";
constexpr const char* kEndsEarly = "a scan is corrupt: its data ends too soon";

}  // namespace

ScanReader::ScanReader(Input& input, const Frame& frame, const Scan& scan, const ScanLayout& layout,
                       Diagnostics& diagnostics)
    : input_(input),
      diagnostics_(diagnostics),
      has_restarts_(scan.restart_interval != 0),
      mcus_(layout.rows * layout.mcus_in_row),
      interval_(has_restarts_ ? scan.restart_interval : mcus_),
      mcus_in_row_(layout.mcus_in_row),
      row_height_(frame.mcu_height() / layout.rows_in_strip) {}

void ScanReader::fill(std::uint64_t position, std::size_t bytes) {
  if (has(position, bytes)) return;
  drop_before(position);
  while (!has(position, bytes)) read_some(bytes);
}

void ScanReader::drop_before(std::uint64_t position) {
  const std::size_t dropped = std::max((position - begin_) / 8, kZeroRun) - kZeroRun;
  if (dropped != 0) std::memmove(buffer_.data(), &buffer_[dropped], size_ - dropped);
  size_ -= dropped;
  begin_ += 8 * dropped;
  boundaries_.erase(boundaries_.begin(), boundaries_.begin() + static_cast<int>(passed_));
  passed_ = 0;
}

// Appends about `bytes`, or up to the end of the data.
void ScanReader::read_some(std::size_t bytes) {
  const std::size_t goal = size_ + std::min(bytes, kReadSize);
  buffer_.grow(std::max(goal, bytes + kReadSize) + kPadding, size_);
  while (size_ < goal && !ended_) {
    const ByteSpan ahead = input_.peek(2);
    const Unstuffed done =
        unstuff(ahead.first(std::min(ahead.size(), goal - size_)), &buffer_[size_]);
    input_.skip(done.read);
    size_ += done.written;
    if (size_ < goal) read_marker();
  }
  std::memset(&buffer_[size_], 0, kPadding);
}

// Deals with whatever made unstuff() stop, which may have been only the end of what it was given.
void ScanReader::read_marker() {
  ByteSpan ahead = input_.peek(2);
  if (!ahead.empty() && ahead[0] != 0xFF) return;
  for (; ahead.size() >= 2 && ahead[1] == 0xFF; ahead = input_.peek(2)) input_.skip(1);

  if (ahead.size() >= 2 && ahead[1] == 0) {
    buffer_[size_++] = 0xFF;
  } else if (ahead.size() >= 2 && marker::is_restart(ahead[1])) {
    const Boundary boundary{end(), ahead[1] - marker::kRst0, false};
    if (end() == start_) {
      diagnostics_.warn(WarningCode::odd_restart_marker, kSurplusMarker);
    } else if (!boundaries().empty() && boundaries_.back().bit == end()) {
      boundaries_.back() = {boundary.bit, boundary.number, true};
    } else {
      boundaries_.push_back(boundary);
    }
  } else {
    boundaries_.push_back({end(), kEndOfData, false});
    ended_ = true;
    return;
  }
  input_.skip(2);
}

bool ScanReader::is_padding(std::uint64_t position) const {
  const int ones = (1 << (-position % 8)) - 1;
  return (buffer_[(position - begin_) / 8] & ones) == ones;
}

bool ScanReader::all_zero(std::uint64_t first_byte, std::uint64_t end_byte) const {
  return std::all_of(&buffer_[first_byte - begin_ / 8], &buffer_[end_byte - begin_ / 8],
                     [](int byte) { return byte == 0; });
}

bool ScanReader::zeros_follow(std::uint64_t position) const {
  const std::uint64_t next = divide_up<std::uint64_t>(position, 8);
  return all_zero(next, std::min(next + kZeroRun, limit() / 8));
}

bool ScanReader::zeros_precede(std::uint64_t position) const {
  const std::uint64_t next = divide_up<std::uint64_t>(position, 8);
  return next >= start_ / 8 + kZeroRun && all_zero(next - kZeroRun, next);
}

// Moves past the next marker, however far off it is.
ScanReader::Boundary ScanReader::take_boundary(std::uint64_t position) {
  while (boundaries().empty()) {
    drop_before(end());
    read_some(kReadSize);
  }
  const Boundary boundary = boundaries_[passed_++];
  if (boundary.bit >= position + 8 && !interval_damaged_)
    diagnostics_.warn(WarningCode::junk, kJunk);
  if (boundary.repeated) diagnostics_.warn(WarningCode::odd_restart_marker, kSurplusMarker);
  start_ = boundary.bit;
  return boundary;
}

int ScanReader::following_number() {
  while (boundaries().empty() && !has(start_, kLookAhead)) read_some(kReadSize);
  const bool near = !boundaries().empty() && boundaries()[0].bit < start_ + 8 * kLookAhead;
  return near ? boundaries()[0].number : kEndOfData;
}

// Damage can turn coded data into what looks like any marker. If a restart marker comes before the
// header of another scan does, this scan has not really ended.
bool ScanReader::resume_after_false_marker(Boundary& boundary) {
  const ByteSpan ahead = input_.peek_at_most(kLookAhead);
  for (std::size_t at = 0; at + 5 <= ahead.size(); ++at) {
    if (ahead[at] != 0xFF) continue;
    const int code = ahead[at + 1];
    if (code == marker::kSos && read16(&ahead[at + 2]) == 6 + 2 * ahead[at + 4]) break;
    if (marker::is_restart(code)) {
      input_.skip(at + 2);
      ended_ = false;
      boundary.number = code - marker::kRst0;
      return true;
    }
  }
  return false;
}

bool ScanReader::next_interval(std::uint64_t position) {
  stopped_at_ = position;
  Boundary boundary = take_boundary(position);
  const int next_mcu = end_mcu();
  if (next_mcu == mcus_ || !has_restarts_) {
    finish(boundary);
    return false;
  }

  // Markers count modulo 8. When one is not the number expected, the one after it tells whether
  // it is spurious, misnumbered, or right with intervals lost before it.
  const int expected = first_mcu_ / interval_ % 8;
  const int first_unsound = boundary.bit >= position + 8 ? first_mcu_ : next_mcu;
  int lost = 0;
  while (boundary.number != expected) {
    if (boundary.number == kEndOfData && !resume_after_false_marker(boundary)) {
      if (input_is_spent()) {
        damage(WarningCode::cut_off, kCutOff, first_unsound);
      } else {
        // Eight intervals can go missing anywhere and leave the numbers in order. When more are
        // missing from the end of a row on, it is likelier that the header overstates the height.
        const int missing = divide_up(mcus_ - next_mcu, interval_);
        const bool anywhere = missing % 8 == 0 && (missing == 8 || next_mcu % mcus_in_row_ != 0);
        if (ends_with_row_) return false;
        damage(WarningCode::corrupt_data, kEndsEarly, anywhere ? 0 : first_unsound);
      }
      return false;
    }
    if (boundary.number == expected) break;
    const int following = following_number();
    if (following == expected) {
      diagnostics_.warn(WarningCode::odd_restart_marker, kSurplusMarker);
      boundary = take_boundary(start_);
      continue;
    }
    lost = (boundary.number - expected) & 7;
    const bool confirmed = following == kEndOfData || following == (boundary.number + 1) % 8;
    if (confirmed && next_mcu + lost * interval_ < mcus_) {
      damage(WarningCode::corrupt_data, "a scan is corrupt: restart intervals are missing",
             first_unsound);
    } else {
      diagnostics_.warn(WarningCode::odd_restart_marker, "a restart marker has the wrong number");
      lost = 0;
    }
    break;
  }
  first_mcu_ = next_mcu + lost * interval_;
  interval_damaged_ = false;
  return true;
}

void ScanReader::finish(Boundary boundary) {
  while (boundary.number != kEndOfData) {
    if (!interval_damaged_) diagnostics_.warn(WarningCode::odd_restart_marker, kSurplusMarker);
    boundary = take_boundary(start_);
  }
}

void ScanReader::damage(WarningCode code, const char* message, int mcu) {
  interval_damaged_ = true;
  diagnostics_.damage(code, message, std::max(mcu, 0) / mcus_in_row_ * row_height_);
}

// A decoder that has gone astray stumbles soon or not at all, as it soon falls back into step. So
// without restart markers to go by, the damage is put a row of MCUs back.
void ScanReader::report_fault(int mcu) {
  damage(WarningCode::corrupt_data, "a scan is corrupt: it has an invalid Huffman code or run",
         has_restarts_ ? first_mcu_ : mcu - mcus_in_row_);
}

void ScanReader::report_overrun(int mcu, bool between_mcus) {
  const bool is_last = boundaries()[0].number == kEndOfData;
  if (is_last && input_is_spent()) {
    damage(WarningCode::cut_off, kCutOff, zeros_precede(limit()) ? first_mcu_ : mcu);
  } else if (is_last && between_mcus && mcu % mcus_in_row_ == 0) {
    // Data that ends just where a row does is whole, under a header that overstates the height.
    damage(WarningCode::corrupt_data, kEndsEarly, mcu);
    ends_with_row_ = true;
  } else {  // the bytes that are missing or changed may be anywhere in the interval
    damage(WarningCode::corrupt_data, kEndsEarly, first_mcu_);
  }
}

void ScanReader::report_surplus() {
  if (interval_damaged_) return;
  damage(WarningCode::corrupt_data, "a scan is corrupt: it has more blocks than the image",
         first_mcu_);
}

}  // namespace huffjpeg
