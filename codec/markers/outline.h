// All the segments of a file in memory, read without decoding its scans.
#pragma once

#include <limits>

#include "codec/markers/marker_reader.h"

namespace huffjpeg {

struct Outline {
  // Scans are only passed over, so of the limits, only that on memory counts.
  explicit Outline(ByteSpan jpeg, const Limits& given = {}, ByteSpan shared_tables = {}) {
    limits.max_memory = given.max_memory;
    input.lend(jpeg);
    markers.use_shared_tables(shared_tables);
    markers.next_scan();
    try {  // metadata may stand between scans too
      do {
        markers.skip_scan();
      } while (markers.next_scan() == Search::found);
    } catch (const Failure& failure) {
      if (failure.code() == ErrorCode::over_limit) throw;
      diagnostics.warn(damage_code(failure), failure.what());
    }
    image_end = markers.found_end_marker() ? input.offset() : jpeg.size();
  }

  Limits limits{.max_scans = std::numeric_limits<int>::max()};
  Input input;
  Diagnostics diagnostics;
  MarkerReader markers{input, diagnostics, limits};
  std::size_t image_end = 0;
};

}  // namespace huffjpeg
