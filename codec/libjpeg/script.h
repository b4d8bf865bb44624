// The application's scan script.
#pragma once

#include "codec/libjpeg/translation.h"

namespace huffjpeg::libjpeg {

inline constexpr int kLongestSimpleScript = 6 * MAX_COMPONENTS;

// libjpeg's usual progression for these components. Returns the count of scans.
int write_simple_script(j_compress_ptr cinfo, jpeg_scan_info* out);
bool has_simple_script(j_compress_ptr cinfo);

// Refuses a script that breaks T.81 G.1.1.1, and sets `progressive_mode` and `num_scans`.
void check_script(j_compress_ptr cinfo);

// Has the `cinfo` stand at one of its scans.
Scan select_scan(j_compress_ptr cinfo, const Frame& frame, int number);

}  // namespace huffjpeg::libjpeg
