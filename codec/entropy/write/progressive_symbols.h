// From quantized blocks to the symbols of a progressive scan (T.81 G.1.2).
#pragma once

#include "codec/entropy/write/symbols.h"
#include "codec/frame/scan.h"

namespace huffjpeg {

// The whole scan is one piece, because a run of empty blocks may cross any number of rows.
// A `row_spacing` above 1 takes only one row of MCUs in so many, for an estimate. The source is
// given no scratch.
void form_progressive_symbols(const Scan& scan, const ScanLayout& layout, StripSource strips,
                              int row_spacing, Symbols& out);

}  // namespace huffjpeg
