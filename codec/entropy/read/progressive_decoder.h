// Decodes the scans of a progressive frame (T.81 G.2) into the coefficients of the whole image.
//
// How a refinement scan parses depends on which coefficients are nonzero so far, so it cannot be
// split into lanes. Instead each block has a word with a bit for each nonzero coefficient. Skipping
// zeros and handing out correction bits then take a few instructions, not a branch a coefficient.
#pragma once

#include <cstdint>

#include "codec/markers/marker_reader.h"

namespace huffjpeg {

class ProgressiveDecoder {
 public:
  // The coefficients must be zero.
  ProgressiveDecoder(const Frame& frame, Coefficients& coefficients)
      : coefficients_(coefficients), nonzero_(Buffer<std::uint64_t>::zeroed(frame.blocks())) {}

  // Reads the scan that `markers` stands at. Returns ScanReader::bytes_used().
  std::size_t decode_scan(Input& input, const MarkerReader& markers, Diagnostics& diagnostics,
                          MemberUses* uses);

 private:
  Coefficients& coefficients_;
  Buffer<std::uint64_t> nonzero_;
};

}  // namespace huffjpeg
