// The four kinds of progressive scan (T.81 G.1.2), decoded block by block.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "codec/frame/scan.h"
#include "huffjpeg/huffman/decode_table.h"

namespace huffjpeg {

// Consecutive MCUs of one row and one restart interval.
struct ProgressiveStretch {
  const Scan& scan;
  const huffman::DecodeTable* tables;  // one for each member, unless the scan refines DC
  std::span<const std::uint8_t> member_of;
  const std::uint8_t* data;
  std::uint64_t limit;  // in bits; one MCU may be read past it
  int mcus;
  const std::uint32_t* offsets;  // each block's index in `blocks` and in `nonzero`
  dct::Block* blocks;
  std::uint64_t* nonzero;
  MemberUses* uses;  // one for each member, to count symbols in; or null
};

// What carries over from one stretch to the next.
struct ProgressiveState {
  std::size_t bit = 0;
  DcPredictors predictors{};
  int empty_run = 0;          // blocks yet to come that have no symbols
  bool faulty = false;        // an MCU made no sense
  bool invalid_code = false;  // and this was why
};

// Returns how many MCUs were sound: fewer than asked if one had a fault or ran past the limit.
int decode_progressive_mcus(const ProgressiveStretch& stretch, ProgressiveState& state);

}  // namespace huffjpeg
