// How a file divides its coefficients among scans. Every progressive script opens with the DC of
// all components, so that the first picture is in color.
#pragma once

#include "codec/frame/scan.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

// A component takes at most two scans of DC, two first passes of AC, and four refinements.
using Script = InlineVector<Scan, 8 * kMaxComponents>;

// Scans that carry all of every component between them: one if the MCU is small enough, else one a
// component. Luma gets the Huffman tables in slot 0, and chroma those in slot 1.
InlineVector<Scan, kMaxComponents> whole_scans(const Frame& frame, int restart_interval);

// A progression that suits most photographs.
Script usual_script(const Frame& frame, int restart_interval);

// Tries, for each component, how many low bits to hold back and where to split the first band, and
// keeps what codes smallest. `price` gives the bytes of a scan.
using ScanPrice = FunctionRef<std::uint64_t(const Scan& scan, int thread)>;
Script search_script(const Frame& frame, int restart_interval, ScanPrice price, ThreadPool& pool);

}  // namespace huffjpeg
