// Writes arithmetic-coded scans, sequential (T.81 F.1.4) and progressive (G.1.3). qm_model.h has
// the idea. Browsers cannot open such files, so only the drop-in library is built with this.
#pragma once

#include <cstdint>

#include "codec/entropy/qm_model.h"
#include "codec/support/bytes.h"

namespace huffjpeg {

class ArithmeticEncoder {
 public:
  void start(const Frame& frame, const Scan& scan, const ScanCodes& codes);
  // Codes the scan's next rows of MCUs, up to `end`, and appends the bytes that are settled.
  void write_rows(int end, const Coefficients& coefficients, Bytes& out);
  void finish(Bytes& out);

 private:
  void decide(qm::Estimate& estimate, bool answer);
  void decide_evenly(bool answer);
  void shift_out(int bits);
  void release(std::size_t count, Bytes& out);

  void write_block(const dct::Block& block, int member);
  void write_magnitude(int magnitude, int least, qm::Estimate* sizes);
  void write_dc(int value, int member);
  void write_ac(const dct::Block& block, const qm::Member& member);

  Scan scan_;
  ScanLayout layout_;
  qm::Members members_{};
  int row_ = 0;
  int mcu_ = 0;

  struct Interval : qm::Memory {
    std::uint32_t size = 0x10000;  // A
    std::uint64_t bottom = 0;      // C
    int bits_to_a_byte = 11;       // CT
  } interval_;
  Bytes unsettled_;  // the end of the fraction so far, which a carry may still change
};

}  // namespace huffjpeg
