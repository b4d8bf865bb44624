// The bit side of the encoder for a progressive file. Each scan gets its own optimal codes.
#pragma once

#include <span>

#include "codec/frame/scan.h"
#include "codec/markers/marker.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

// Appends the scans with their headers. Scans are coded side by side, one to a thread.
void write_progressive_scans(const Frame& frame, const Coefficients& coefficients,
                             std::span<const Scan> script, ThreadPool& pool, Bytes& out);

}  // namespace huffjpeg
