// How a progressive file divides its coefficients among scans. Every script opens with the DC of
// all components, so that the first picture is in color.
#pragma once

#include <vector>

#include "codec/frame/scan.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

// A script that suits most photographs.
std::vector<Scan> default_script(const Frame& frame, int restart_interval);

// Tries, for each component, how many low bits to hold back and where to split the first band, and
// keeps what codes smallest.
std::vector<Scan> search_script(const Frame& frame, const Coefficients& coefficients,
                                int restart_interval, ThreadPool& pool);

}  // namespace huffjpeg
