// Cuts a file into marker segments (T.81 B.1.1), through whatever real files put between them: fill
// bytes, junk, and lengths that are a little wrong.
#pragma once

#include <cstddef>

#include "codec/markers/marker.h"
#include "codec/support/diagnostics.h"
#include "codec/support/input.h"

namespace huffjpeg {

struct SegmentView {
  int code = 0;
  std::size_t offset = 0;     // of its marker in the file
  std::size_t size = 0;       // with marker and length
  ByteSpan payload{};         // valid until the input gets more bytes
  std::size_t excess = 0;     // bytes after the payload that its length claims, wrongly
  bool cuts_segment = false;  // of an SOI: it stands inside a segment, which was passed over
};

// How a search for the next segment, scan or restart interval has ended.
enum class Search { needs_input, found, no_more };

class SegmentReader {
 public:
  SegmentReader(Input& input, Diagnostics& diagnostics)
      : input_(input), diagnostics_(diagnostics) {}

  // In a stream, anything may stand before an image, and another image may follow at any byte.
  void reset(bool in_stream) {
    in_stream_ = in_stream;
    in_junk_ = in_scan_ = may_be_in_exif_ = false;
    thumbnail_ = {};
    begin_segment();
  }

  // Moves to SOI, or throws. False if it needs more input.
  bool find_start();

  // Moves past the next segment, but only up to an SOI, which may belong to the next image. Throws
  // if the input ends inside a segment.
  Search read(SegmentView& segment);

  // Has read() pass over the coded data ahead without calling it junk.
  void skip_scan() { in_scan_ = true; }

 private:
  void begin_segment() {
    searched_for_image_ = 0;
    is_whole_ = false;
  }
  bool skip_to_marker();
  Search skip_thumbnail();
  Search skip_if_cut(int code, std::size_t end);
  Search skip_to_image_before(std::size_t end);

  Input& input_;
  Diagnostics& diagnostics_;
  bool in_stream_ = false;
  bool in_junk_ = false;
  bool may_be_in_exif_ = false;  // the last segment was Exif, and its length may have been short
  bool in_scan_ = false;

  // What is known of the segment ahead, so that waiting for more input repeats no work.
  std::size_t searched_for_image_ = 0;
  bool is_whole_ = false;

  // What skip_thumbnail() had found when it last needed more input. Both count from the SOI.
  struct ThumbnailSearch {
    std::size_t searched = 2;
    std::size_t end = 0;  // 0 until its EOI is found
  } thumbnail_;
};

}  // namespace huffjpeg
