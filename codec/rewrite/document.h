// A JPEG taken apart as far as it can be without loss: quantized coefficients, and everything that
// surrounds them.
#pragma once

#include <cstddef>
#include <vector>

#include "codec/frame/frame.h"
#include "codec/markers/marker.h"
#include "huffjpeg/lossless.h"

namespace huffjpeg {

// All of a file but its frame and scans.
struct Wrapping {
  std::vector<Segment> head;  // application and comment segments before the first scan
  std::vector<Segment> tail;  // those after it
  ByteSpan trailer;           // data after the image, such as the video of a motion photo
};

struct Document {
  Frame frame;
  Coefficients coefficients;
  Wrapping wrapping;
  int threads = 1;
  // The input's own frame header, tables and scans, in order.
  std::vector<ByteSpan> coding;
  std::size_t trailer_offset = 0;  // in the input
  std::size_t index_offset = 0;    // of its multi-picture index, or 0
};

// Refuses a damaged file. `copies` is how many sets of coefficients the caller will hold at once.
Document read_document(ByteSpan jpeg, const RewriteOptions& options, int copies);

// Codes the coefficients anew, with optimal codes.
Bytes write_document(const Document& document, bool progressive);

// Puts the wrapping around the input's own coding.
Bytes rewrap_document(const Document& document);

}  // namespace huffjpeg
