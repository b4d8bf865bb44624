// Decodes the scans of a Huffman-coded progressive frame (T.81 G.2) into the coefficients of the
// whole image.
//
// How a refinement scan parses depends on which coefficients are nonzero so far, so it cannot be
// split into lanes. Instead each block has a word with a bit for each nonzero coefficient. Skipping
// zeros and handing out correction bits then take a few instructions, not a branch a coefficient.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/entropy/read/progressive_blocks.h"
#include "codec/entropy/read/serial_decoder.h"

namespace huffjpeg {

class ProgressiveDecoder final : public SerialDecoder {
 public:
  using SerialDecoder::SerialDecoder;

 private:
  void start_scan() override;
  void start_interval() override { state_ = {}; }
  Stop decode_mcus(int count) override;
  bool is_surplus(Leftover leftover) const override;

  void report_bad_mcu(bool started_at_padding);

  std::vector<huffman::DecodeTable> tables_;
  ProgressiveState state_;
};

}  // namespace huffjpeg
