// Decodes the scans of a lossless frame (T.81 annex H), which has no DCT. Each sample is predicted
// from its neighbors, and the error is Huffman-coded as a DC difference is.
//
// The samples are stored in blocks, 8x8 of them row by row and centered on zero. So all that lies
// between blocks and pixels serves these files too, with a copy in place of the inverse DCT.
#pragma once

#include <array>
#include <vector>

#include "codec/entropy/read/serial_decoder.h"
#include "huffjpeg/huffman/decode_table.h"

namespace huffjpeg {

class LosslessDecoder final : public SerialDecoder {
 public:
  using SerialDecoder::SerialDecoder;

 private:
  // One member's samples in the current row of MCUs, and the line above them.
  struct Lines {
    const Component* component = nullptr;
    int across = 1;  // samples in an MCU
    int down = 1;
    int length = 0;
    Buffer<std::uint16_t> samples;  // at first only their errors

    std::uint16_t* line(int y) { return &samples[static_cast<std::size_t>(y + 1) * length]; }
  };

  void start_scan() override;
  void start_interval() override {}
  Stop decode_mcus(int count) override;

  bool read_errors(int mcu, std::size_t& bit);
  void finish_row();
  void store(const Component& component, int y, const std::uint16_t* line);

  const Frame* frame_ = nullptr;
  std::vector<huffman::DecodeTable> tables_;
  std::array<Lines, kMaxComponents> lines_;
};

}  // namespace huffjpeg
