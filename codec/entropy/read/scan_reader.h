// The coded data of one scan as a plain run of bits, and its restart intervals (T.81 B.2.1).
//
// Stuffed zeros and markers are taken out on the way in, so that reading bits is one unaligned
// load. A position counts bits of this cleaned stream from the start of the scan. Only a window of
// it is in memory. Nothing that is decided here depends on the size of that window.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "codec/frame/scan.h"
#include "codec/markers/diagnostics.h"
#include "codec/markers/input.h"

namespace huffjpeg {

class ScanReader {
 public:
  // Where a marker stood.
  struct Boundary {
    std::uint64_t bit;
    int number;     // of the restart marker, or kEndOfData
    bool repeated;  // other restart markers stood there too
  };
  static constexpr int kEndOfData = -1;
  // This many zero bytes follow the data, so a decoder may overshoot by a block before it looks.
  static constexpr std::size_t kPadding = 512;

  ScanReader(Input& input, const Frame& frame, const Scan& scan, const ScanLayout& layout,
             Diagnostics& diagnostics);

  // Makes has(position, bytes) true. What lies before `position` may be dropped.
  void fill(std::uint64_t position, std::size_t bytes);
  bool has(std::uint64_t position, std::size_t bytes) const {
    return ended_ || end() >= position + 8 * bytes;
  }

  // The window. Any call that is not const may move it.
  const std::uint8_t* data() const { return buffer_.data(); }
  std::uint64_t begin() const { return begin_; }
  std::uint64_t end() const { return begin_ + 8 * size_; }
  std::span<const Boundary> boundaries() const { return std::span(boundaries_).subspan(passed_); }

  // The current interval: its MCUs, and its bits. The limit is huge until the window reaches it.
  int first_mcu() const { return first_mcu_; }
  int end_mcu() const { return std::min(first_mcu_ + interval_, mcus_); }
  bool in_last_interval() const { return end_mcu() == mcus_; }
  std::uint64_t start() const { return start_; }
  std::uint64_t limit() const {
    return boundaries().empty() ? std::numeric_limits<std::uint64_t>::max() : boundaries()[0].bit;
  }

  // What surrounds the place where decoding stopped. Coded data ends with one bits, up to the next
  // byte (T.81 B.1.1.5). Zeros are a webcam's filler, or a part of a file that was never written.
  bool ends_at(std::uint64_t position) const {
    return limit() < position + 8 && is_padding(position);
  }
  bool is_padding(std::uint64_t position) const;
  bool zeros_follow(std::uint64_t position) const;
  bool zeros_precede(std::uint64_t position) const;

  // The decoder found bits that make no sense, ran past limit(), or has MCUs' worth of data to
  // spare.
  void report_fault(int mcu);
  void report_overrun(int mcu, bool between_mcus);
  void report_surplus();

  // Leaves the interval, where decoding stopped at `position`, for the next that has data. False at
  // the end of the scan, and the input is then at the marker that follows it.
  bool next_interval(std::uint64_t position);

  // Of the cleaned stream, up to where decoding last stopped.
  std::size_t bytes_used() const { return divide_up<std::uint64_t>(stopped_at_, 8); }

 private:
  bool all_zero(std::uint64_t first_byte, std::uint64_t end_byte) const;
  void read_some(std::size_t bytes);
  void read_marker();
  void drop_before(std::uint64_t position);
  Boundary take_boundary(std::uint64_t position);
  int following_number();
  bool resume_after_false_marker(Boundary& boundary);
  void finish(Boundary boundary);
  void damage(WarningCode code, const char* message, int mcu);
  bool input_is_spent() { return input_.peek(2).size() < 2; }

  Input& input_;
  Diagnostics& diagnostics_;
  bool has_restarts_;
  int mcus_;
  int interval_;  // in MCUs; all of them if there are no restarts
  int mcus_in_row_;
  int row_height_;  // in pixels

  Buffer<std::uint8_t> buffer_;
  std::size_t size_ = 0;
  std::uint64_t begin_ = 0;
  bool ended_ = false;
  std::vector<Boundary> boundaries_;
  std::size_t passed_ = 0;

  int first_mcu_ = 0;
  std::uint64_t start_ = 0;
  std::uint64_t stopped_at_ = 0;
  bool interval_damaged_ = false;
  bool ends_with_row_ = false;
};

}  // namespace huffjpeg
