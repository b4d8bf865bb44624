// Decodes the scans of a progressive frame (T.81 G.2) into the coefficients of the whole image.
//
// How a refinement scan parses depends on which coefficients are nonzero so far, so it cannot be
// split into lanes. Instead each block has a word with a bit for each nonzero coefficient. Skipping
// zeros and handing out correction bits then take a few instructions, not a branch a coefficient.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/entropy/read/damage.h"
#include "codec/entropy/read/progressive_blocks.h"
#include "codec/markers/marker_reader.h"

namespace huffjpeg {

class ProgressiveDecoder {
 public:
  ProgressiveDecoder(ScanSource& source, Coefficients& coefficients)
      : source_(source), coefficients_(coefficients) {}

  // The coefficients must be zero.
  void start_frame(const Frame& frame) { nonzero_.fill_with_zeros(frame.blocks()); }
  // For the scan that `markers` and the source stand at. Counts its symbols in `uses`, if given.
  void start_scan(const MarkerReader& markers, MemberUses* uses);

  // Decodes to the end of the scan. False if it needs more input first.
  bool advance();

 private:
  enum class Phase { decoding, judging, leaving };

  bool decode_interval();
  void report_bad_mcu(bool started_at_padding);

  ScanSource& source_;
  Coefficients& coefficients_;
  Buffer<std::uint64_t> nonzero_;
  std::vector<huffman::DecodeTable> tables_;
  Scan scan_;
  MemberUses* uses_ = nullptr;

  Phase phase_ = Phase::decoding;
  std::uint64_t position_ = 0;
  int mcu_ = 0;
  ProgressiveState state_;
};

}  // namespace huffjpeg
