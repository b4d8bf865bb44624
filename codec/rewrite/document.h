// A JPEG taken apart as far as it can be without loss: quantized coefficients, and everything that
// surrounds them.
#pragma once

#include <optional>
#include <vector>

#include "codec/attachments/attachments.h"
#include "codec/frame/frame.h"
#include "codec/rewrite/value_range.h"
#include "codec/support/progress.h"
#include "huffjpeg/rewrite.h"

namespace huffjpeg {

struct Document {
  ByteSpan jpeg;
  Limits limits;
  Frame frame;
  // Its coefficients; or for recoder.h, only how often it has each symbol.
  Coefficients coefficients{};
  std::optional<SymbolCounts> counts{};
  ValueRange range{};
  Attachments attachments{};
  int threads = 1;
  // The input's own frame header, tables and scans, in order.
  std::vector<ByteSpan> coding{};
  bool has_every_bit = true;       // false if its progression stops early
  std::uint64_t spare_memory = 0;  // what the limit leaves for the pictures among the attachments
  ProgressRange progress{};        // of writing it
};

// What the caller will do with the coefficients.
enum class Purpose { recode, move };

// Refuses a damaged file, and one that ledger.h cannot account for.
Document read_document(ByteSpan jpeg, const RewriteOptions& options, Purpose purpose,
                       Diagnostics& diagnostics);

// Codes the coefficients anew, with optimal Huffman codes. Throws unless their range has codes.
Bytes write_document(const Document& document, bool progressive);
// The same with other blocks in their place, which are another frame's.
Bytes write_document(const Document& document, const Frame& frame, StripSource strips,
                     bool progressive);

// Puts the attachments around the input's own coding.
Bytes rewrap_document(const Document& document);

}  // namespace huffjpeg
