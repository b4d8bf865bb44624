// Gives a sequential scan new Huffman codes, with no block in between.
//
// A token already is a symbol with its value. So the scan is decoded once to count its symbols, and
// again to write them, and nothing is kept but a batch. The bytes are those that its blocks would
// give.
#pragma once

#include "codec/decode/whole_file.h"
#include "codec/entropy/write/scan_writer.h"
#include "codec/entropy/write/sequential_symbols.h"
#include "codec/rewrite/value_range.h"

namespace huffjpeg {

// Whether the file at whose first scan the reader stands has no other, and may keep its layout.
bool can_recode_tokens(const CoefficientReader& reader);

// The first pass. It leaves the file at the end of the scan.
SymbolCounts count_tokens(WholeFile& file, int threads, std::uint64_t other_bytes,
                          ValueRange& range);

// The second, over the same file. Appends the scan and its header, as CodeBook::write_shortest()
// would.
void recode_tokens(ByteSpan jpeg, const Limits& limits, int threads, const Frame& frame,
                   const SymbolCounts& counts, ProgressRange progress, Bytes& out);

}  // namespace huffjpeg
