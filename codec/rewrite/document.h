// A JPEG taken apart as far as it can be without loss: quantized coefficients, and everything that
// surrounds them.
#pragma once

#include <vector>

#include "codec/attachments/attachments.h"
#include "codec/frame/frame.h"
#include "huffjpeg/lossless.h"

namespace huffjpeg {

struct Document {
  Frame frame;
  Coefficients coefficients;
  Attachments attachments;
  int threads = 1;
  // The input's own frame header, tables and scans, in order.
  std::vector<ByteSpan> coding;
  bool has_every_bit = true;       // false if its progression stops early
  std::uint64_t spare_memory = 0;  // what the limit leaves for the pictures among the attachments
};

// Refuses a damaged file, and one that ledger.h cannot account for.
// `copies` is how many sets of coefficients the caller will hold at once.
Document read_document(ByteSpan jpeg, const RewriteOptions& options, int copies,
                       Diagnostics& diagnostics);

// Whether any order of the blocks keeps the differences of their DC values within the bits that
// Huffman coding has for them (T.81 F.1.2.1.1). Values that come from real samples always do.
bool can_be_recoded(const Document& document);

// Codes the coefficients anew, with optimal Huffman codes. Throws unless they can be recoded.
Bytes write_document(const Document& document, bool progressive);

// Puts the attachments around the input's own coding.
Bytes rewrap_document(const Document& document);

}  // namespace huffjpeg
