// What every kind of entropy decoder reads from: one scan's data, its place in the image, and the
// judge of its damage.
#pragma once

#include "codec/entropy/read/damage.h"

namespace huffjpeg {

struct ScanSource {
  ScanSource(Input& input, Diagnostics& diagnostics)
      : buffer(input), intervals(input, buffer, diagnostics), judge(buffer, intervals) {}

  // The frame and the tables must outlive the scan.
  void start(const Frame& its_frame, const Scan& its_scan, const ScanCodes& its_codes,
             ShortData short_data = ShortData::stop) {
    frame = &its_frame;
    scan = its_scan;
    codes = its_codes;
    layout.set(*frame, scan);
    buffer.start(/*allows_empty=*/short_data == ShortData::pad_with_zeros ||
                 frame->coding == Coding::arithmetic);
    intervals.start(*frame, scan, layout);
    judge.start(short_data);
  }

  const Frame* frame = nullptr;
  Scan scan;
  ScanCodes codes;
  ScanLayout layout;
  ScanBuffer buffer;
  Intervals intervals;
  DamageJudge judge;
};

}  // namespace huffjpeg
