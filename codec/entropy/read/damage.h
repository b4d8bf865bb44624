// What it means when a scan's data and its MCUs do not come out even, and from which MCU on the
// picture is then in doubt. Every kind of scan is judged here.
#pragma once

#include <optional>

#include "codec/entropy/read/intervals.h"

namespace huffjpeg {

// What an interval holds after its last MCU.
enum class Leftover {
  harmless,  // nothing, a webcam's filler, or junk after data that ended as it should
  zeroed,    // the rest of a run of zeros: a part of the file may never have been written
  slight,    // a few bytes after the last interval, whose data ended as it should
  suspect,   // bits that may be real MCUs, if damage made the decoder count too many blocks
};

// An interval's MCUs are decoded; then what is left of its data is judged, and if need be counted;
// then the next interval is sought.
enum class IntervalStage { decoding, judging, counting, leaving, finished };

// What a decoder does when a scan's data ends before its MCUs do.
enum class ShortData {
  stop,
  // Reads zero bits: to the end of the MCU that is cut short, or with arithmetic coding to the end
  // of the interval. This is for a caller that has repaired the restart markers itself, so every
  // interval counts, even an empty one.
  pad_with_zeros,
};

class DamageJudge {
 public:
  DamageJudge(ScanBuffer& buffer, Intervals& intervals) : buffer_(buffer), intervals_(intervals) {}

  void start(ShortData short_data) { short_data_ = short_data; }

  // Whether only padding is left: one bits, up to the next byte (T.81 B.1.1.5).
  bool data_ends_at(std::uint64_t position) const {
    return buffer_.limit() < position + 8 && is_padding(position);
  }

  // Whether a decoder that has reached this position has read more bits than it may.
  bool is_past_end(std::uint64_t position) const {
    return position > buffer_.limit() && short_data_ == ShortData::stop;
  }
  // After an overrun: whether the MCU that it cut short is to be finished with zero bits.
  bool finishes_cut_mcu() const {
    return short_data_ == ShortData::pad_with_zeros &&
           buffer_.boundaries()[0].number == ScanBuffer::kEndOfData;
  }

  // Nothing if it needs more input.
  std::optional<Leftover> leftover_at(std::uint64_t position);

  // The decoder found bits that make no sense, ran past the end of the interval's data, or has
  // MCUs' worth of data to spare. `cleanly` says that the data ended between two MCUs.
  void report_fault(int mcu);
  void report_overrun(int mcu, bool cleanly);
  void report_surplus();

 private:
  bool is_padding(std::uint64_t position) const;
  bool all_zero(std::uint64_t from, std::uint64_t to) const;
  bool zeros_precede(std::uint64_t position) const;

  ScanBuffer& buffer_;
  Intervals& intervals_;
  ShortData short_data_ = ShortData::stop;
};

}  // namespace huffjpeg
