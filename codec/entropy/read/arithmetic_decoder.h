// Decodes arithmetic-coded scans, sequential (T.81 F.2.4) and progressive (G.2).
#pragma once

#include "codec/entropy/read/qm_decoder.h"
#include "codec/entropy/read/serial_decoder.h"

namespace huffjpeg {

class ArithmeticDecoder final : public SerialDecoder {
 public:
  using SerialDecoder::SerialDecoder;

 private:
  void start_scan() override;
  void start_interval() override { state_ = {}; }
  Stop decode_mcus(int count) override;
  bool is_surplus(Leftover leftover) const override;

  bool try_mcu(dct::Block* blocks, const std::uint32_t* offsets, bool& is_sound);
  bool decode_mcu(dct::Block* blocks, const std::uint32_t* offsets);
  bool has_run_out() const;

  qm::Members members_{};

  // All that decoding an MCU changes, besides its blocks and the position.
  struct State : qm::Memory {
    qm::Registers registers{};
    std::optional<int> first_past_end{};  // the first MCU to read beyond the data
  } state_;
  Buffer<dct::Block> saved_blocks_;
  std::uint64_t next_try_ = 0;  // where the data must reach before try_mcu() is worth the work
};

}  // namespace huffjpeg
