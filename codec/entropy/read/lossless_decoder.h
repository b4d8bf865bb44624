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
    int down = 1;  // lines in an MCU
    int length = 0;
    Buffer<std::uint16_t> samples;  // at first only their errors

    std::uint16_t* line(int y) { return &samples[static_cast<std::size_t>(y + 1) * length]; }
  };

  // What the next kQuickBits tell of an error whose code and sign they hold.
  static constexpr int kQuickBits = 11;
  struct Quick {
    std::uint8_t length;  // of the code and the extra bits; 0 if they do not
    std::uint8_t shift;   // 64 less that
    std::uint16_t bias;   // added to those bits, it leaves the error
  };
  struct Table {
    Table(const huffman::DhtTable& table, bool is_quick);

    std::array<Quick, 1 << kQuickBits> quick{};
    huffman::DecodeTable codes;
  };

  // One sample of an MCU.
  static constexpr std::size_t kMostSlots = kMaxComponents * 4 * 4;
  struct Slot {
    const Table* table;
    std::uint16_t* error;  // where it goes, in a row's first MCU
    std::size_t step;      // and how much further in each next one
  };

  void start_scan() override;
  void start_interval() override {}
  Stop decode_mcus(int count) override;

  // A place in the data, and at least kQuickBits of what follows it.
  struct Lane {
    std::size_t bit;
    std::uint64_t window;
  };

  template <std::size_t kSlots>
  int read_errors(int first, int count);
  int read_in_two_lanes(int first, int count);
  bool read_error(const Table& table, const std::uint8_t* data, Lane& lane, std::uint16_t& error);
  std::size_t read_slowly(const Table& table, std::uint64_t window, std::uint16_t& error);
  void finish_row();
  void store(const Component& component, int y, const std::uint16_t* line);

  const Frame* frame_ = nullptr;
  bool row_starts_at_padding_ = false;
  std::vector<Table> tables_;
  InlineVector<Slot, kMostSlots> slots_;
  std::array<Lines, kMaxComponents> lines_;
  std::size_t bits_in_256_ = 0;  // what so many samples took of late
  Buffer<std::uint16_t> guessed_errors_;
  Buffer<std::uint32_t> guessed_starts_;
};

}  // namespace huffjpeg
