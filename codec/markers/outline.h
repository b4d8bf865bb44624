// All the segments of a file in memory, read without decoding its scans.
#pragma once

#include <limits>

#include "codec/markers/marker_reader.h"

namespace huffjpeg {

struct Outline {
  explicit Outline(ByteSpan jpeg)
      : input(jpeg), markers(input, diagnostics, {.max_scans = std::numeric_limits<int>::max()}) {
    try {  // metadata may stand between scans too
      do {
        skip_to_marker(input);
      } while (markers.next_scan());
    } catch (const Failure& failure) {
      if (failure.code() == ErrorCode::over_limit) throw;
      diagnostics.warn(WarningCode::missing_scan, failure.what());
    }
    image_end = markers.found_end_marker() ? input.offset() : jpeg.size();
  }

  Input input;
  Diagnostics diagnostics;
  MarkerReader markers;
  std::size_t image_end = 0;
};

}  // namespace huffjpeg
