// Cuts a file into marker segments (T.81 B.1.1), through whatever real files put between them: fill
// bytes, junk, and lengths that are a little wrong.
#pragma once

#include <cstddef>
#include <optional>

#include "codec/markers/diagnostics.h"
#include "codec/markers/input.h"

namespace huffjpeg {

struct SegmentView {
  int code = 0;
  std::size_t offset = 0;  // of its marker in the file
  std::size_t size = 0;    // with marker and length
  ByteSpan payload{};      // valid until the input is next used
  std::size_t excess = 0;  // bytes after the payload that its length claims, wrongly
};

// Finds SOI, or throws.
SegmentView read_start_of_image(Input& input, Diagnostics& diagnostics);

// Gives nothing at the end of the input, and throws if that comes inside a segment.
std::optional<SegmentView> read_segment(Input& input, Diagnostics& diagnostics);

// Moves to the next structural marker, or the end. Returns whether it passed more than fill bytes.
bool skip_to_marker(Input& input);

// The height in the DNL segment that ends the scan ahead (T.81 B.2.5), or 0. Looks at most `reach`
// bytes into a stream.
int peek_number_of_lines(Input& input, std::size_t reach);

}  // namespace huffjpeg
