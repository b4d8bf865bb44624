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

class DamageJudge {
 public:
  DamageJudge(ScanBuffer& buffer, Intervals& intervals) : buffer_(buffer), intervals_(intervals) {}

  // Whether only padding is left: one bits, up to the next byte (T.81 B.1.1.5).
  bool data_ends_at(std::uint64_t position) const {
    return buffer_.limit() < position + 8 && is_padding(position);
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
};

// One scan's data, its place in the image, and its judge: what either kind of decoder reads from.
struct ScanSource {
  ScanSource(Input& input, Diagnostics& diagnostics)
      : buffer(input), intervals(input, buffer, diagnostics), judge(buffer, intervals) {}

  // The frame and the tables must outlive the scan.
  //
  // `literally` is for a caller that has mended the restart markers itself. Every interval then
  // counts, even an empty one, and zero bits follow the data: to the end of the MCU that it cuts
  // short, or with arithmetic coding to the end of the interval.
  void start(const Frame& its_frame, const Scan& its_scan, const ScanCodes& its_codes,
             bool literally = false) {
    is_literal = literally;
    frame = &its_frame;
    scan = its_scan;
    codes = its_codes;
    layout.set(*frame, scan);
    buffer.start(/*allows_empty=*/is_literal || frame->coding == Coding::arithmetic);
    intervals.start(*frame, scan, layout);
  }

  bool is_literal = false;
  const Frame* frame = nullptr;
  Scan scan;
  ScanCodes codes;
  ScanLayout layout;
  ScanBuffer buffer;
  Intervals intervals;
  DamageJudge judge;
};

}  // namespace huffjpeg
