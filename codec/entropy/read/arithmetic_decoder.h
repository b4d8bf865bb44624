// Decodes arithmetic-coded scans, sequential (T.81 F.2.4) and progressive (G.2).
//
// A block becomes a series of questions with two answers: does it end here, is this coefficient
// zero, is it above 1, above 2, above 4? Each question has its own estimate of the odds, which the
// decoder learns as it goes, just as the encoder did. So there are no tables in the file.
#pragma once

#include <array>

#include "codec/entropy/read/qm_decoder.h"
#include "codec/entropy/read/serial_decoder.h"

namespace huffjpeg {

class ArithmeticDecoder final : public SerialDecoder {
 public:
  using SerialDecoder::SerialDecoder;

  // One for each question of tables F.4 and F.5.
  using DcEstimates = std::array<qm::Estimate, 49>;
  using AcEstimates = std::array<qm::Estimate, 245>;

 private:
  void start_scan(const MarkerReader& markers) override;
  void start_interval() override { state_ = {}; }
  Outcome decode_mcus(int count) override;
  bool is_surplus(Leftover leftover) const override;

  bool try_mcu(dct::Block* blocks, const std::uint32_t* offsets, bool& is_sound);
  bool decode_mcu(dct::Block* blocks, const std::uint32_t* offsets);
  bool has_run_out() const;

  struct Member {
    int dc = 0;  // which estimates it uses: those of the first member that names the same table
    int ac = 0;
    Conditioning conditioning{};
  };
  std::array<Member, kMaxComponents> members_{};

  // All that decoding an MCU changes, besides its blocks and the position.
  struct State {
    qm::Registers registers{};
    std::array<DcEstimates, kMaxComponents> dc{};
    std::array<AcEstimates, kMaxComponents> ac{};
    DcPredictors predictors{};
    std::array<int, kMaxComponents> dc_classes{};  // of each member's last difference
    std::optional<int> first_past_end{};           // the first MCU to read beyond the data
  } state_;
  Buffer<dct::Block> saved_blocks_;
  std::uint64_t next_try_ = 0;  // where the data must reach before try_mcu() is worth the work
};

}  // namespace huffjpeg
