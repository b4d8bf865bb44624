// A scan (T.81 B.2.3): which coefficients it carries, and the order in which it visits blocks.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/frame/frame.h"
#include "huffjpeg/huffman/dht.h"

namespace huffjpeg {

// T.81 B.2.3. We read MCUs of any size, but write none larger.
inline constexpr int kMaxBlocksInMcu = 10;

// The last DC value of each member of a scan, against which the next is coded (T.81 F.1.1.5.1).
using DcPredictors = std::array<std::int16_t, kMaxComponents>;

// Sums of DC differences wrap around, as they do in libjpeg.
inline std::int16_t add_wrapping(std::int16_t& predictor, int difference) {
  return predictor = static_cast<std::int16_t>(predictor + difference);
}

// The two AC symbols that stand for no coefficient (T.81 F.1.2.2.1).
inline constexpr int kEndOfBlock = 0x00;
inline constexpr int kSixteenZeros = 0xF0;

// How often a member of a scan uses each symbol of its two Huffman tables.
struct MemberUses {
  std::array<std::uint64_t, 256> dc{};
  std::array<std::uint64_t, 256> ac{};
};

// What a DAC segment tells an arithmetic coder (T.81 F.1.4.4), with the defaults.
struct Conditioning {
  int dc_lower = 0;  // L and U: the bounds between the classes of DC differences, as exponents
  int dc_upper = 1;
  int last_low_position = 5;  // Kx: the last of the AC coefficients that count as low frequencies
};

struct Scan {
  struct Member {
    int component = 0;  // index into the frame's
    int dc_slot = 0;    // of its Huffman tables
    int ac_slot = 0;
  };
  InlineVector<Member, kMaxComponents> members{};
  int first = 0;  // Ss and Se: the band of zigzag positions
  int last = 63;
  int previous_bit = 0;      // Ah: the low_bit of the scan that this one refines; 0 if none
  int low_bit = 0;           // Al: the lowest bit of each coefficient that it carries
  int restart_interval = 0;  // in MCUs
  int predictor = 0;         // of a lossless scan, 1 to 7
  int point_transform = 0;   // and how many low bits it leaves out

  bool refines() const { return previous_bit != 0; }
  bool uses_dc_table() const { return first == 0 && !refines(); }
  bool uses_ac_table() const { return last != 0 && predictor == 0; }
  bool restarts_before(int mcu) const {
    return restart_interval != 0 && mcu != 0 && mcu % restart_interval == 0;
  }
};

// T.81 G.1.1.1.
inline bool is_valid_progression(const Scan& scan) {
  const bool valid_band =
      scan.first == 0 ? scan.last == 0
                      : scan.first <= scan.last && scan.last <= 63 && scan.members.size() == 1;
  return valid_band && scan.low_bit <= 13 &&
         (!scan.refines() || scan.low_bit == scan.previous_bit - 1);
}

// What one member of a scan is coded with. A table that the scan does not use is null.
struct MemberCodes {
  const huffman::DhtTable* dc = nullptr;
  const huffman::DhtTable* ac = nullptr;
  Conditioning conditioning{};
};
using ScanCodes = InlineVector<MemberCodes, kMaxComponents>;

// A scan goes through rows of MCUs. With several components a row is a strip. With one, an MCU is
// one block, and the scan covers only that component's real blocks (T.81 A.2). A lossless scan
// has a sample wherever these have a block, and no `offsets`.
struct ScanLayout {
  void set(const Frame& frame, const Scan& scan);

  int strip_of(int row) const { return row / rows_in_strip; }
  // Where a row's `offsets` count from, given its strip.
  template <class Block>
  Block* origin(Block* strip, int row) const {
    return strip + row % rows_in_strip * pitch;
  }
  int blocks_in_mcu() const { return static_cast<int>(member_of.size()); }
  int blocks_in_row() const { return static_cast<int>(offsets.size()); }

  int rows = 0;
  int mcus_in_row = 0;
  int rows_in_strip = 1;
  int pitch = 0;
  // For each block of an MCU, its index in Scan::members.
  InlineVector<std::uint8_t, kMaxComponents * 4 * 4> member_of;
  std::vector<std::uint32_t> offsets;  // for each block of a row, in coding order
};

}  // namespace huffjpeg
