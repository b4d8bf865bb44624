// Marker codes (T.81 table B.1): the byte that follows 0xFF.
#pragma once

#include <cstddef>
#include <string>

#include "codec/support/bytes.h"
#include "huffjpeg/huffman/dht.h"

namespace huffjpeg {

namespace marker {

inline constexpr int kSof0 = 0xC0;  // start of frame: baseline
inline constexpr int kSof1 = 0xC1;  // extended sequential
inline constexpr int kSof2 = 0xC2;  // progressive
inline constexpr int kSof3 = 0xC3;
inline constexpr int kDht = 0xC4;   // Huffman tables
inline constexpr int kJpg = 0xC8;   // reserved for extensions
inline constexpr int kDac = 0xCC;   // conditioning for arithmetic coding
inline constexpr int kRst0 = 0xD0;  // restart, 0 to 7
inline constexpr int kSoi = 0xD8;   // start of image
inline constexpr int kEoi = 0xD9;   // end of image
inline constexpr int kSos = 0xDA;   // start of scan
inline constexpr int kDqt = 0xDB;   // quantization tables
inline constexpr int kDnl = 0xDC;   // number of lines
inline constexpr int kDri = 0xDD;   // restart interval
inline constexpr int kApp0 = 0xE0;  // application data, 0 to 15
inline constexpr int kCom = 0xFE;   // comment

constexpr bool is_restart(int code) { return code >= kRst0 && code < kRst0 + 8; }
constexpr bool is_application(int code) { return code >= kApp0 && code < kApp0 + 16; }
// Whether 0xFF and this byte begin something outside a scan: SOI, EOI or a segment.
constexpr bool is_structural(int code) {
  return code >= kSof0 && code != 0xFF && !is_restart(code);
}

// Such as "DQT" or "APP1".
std::string name(int code);

}  // namespace marker

// A segment's 16-bit length counts itself.
inline constexpr std::size_t kMaxPayload = 65533;
inline constexpr std::size_t kMarkerAndLength = 4;
inline constexpr std::size_t kDnlSize = kMarkerAndLength + 2;

// The most metadata segments that a file may have, and also the most others. Each table in a DHT
// segment counts as one more. A real file has dozens, and this many full ones would hold over a
// gigabyte.
inline constexpr std::size_t kMaxSegments = 20'000;

// An application or comment segment, without its length.
struct Segment {
  int code = 0;
  Bytes payload{};
  std::size_t offset = 0;  // of its marker, in the file that it was read from
  bool late = false;       // it follows a scan
};

// What they take in a file.
inline std::uint64_t size_of(std::span<const Segment> segments) {
  std::uint64_t size = 0;
  for (const Segment& segment : segments) size += kMarkerAndLength + segment.payload.size();
  return size;
}

// The tables of T.81 K.3, where files have them: luma's in slot 0, and chroma's in the others.
inline const huffman::DhtTable& standard_table_in(bool ac, int slot) {
  using enum huffman::StandardTable;
  return standard_table(slot == 0 ? (ac ? ac_luma : dc_luma) : (ac ? ac_chroma : dc_chroma));
}

// One table of a DHT segment.
struct TableDefinition {
  bool ac = false;
  int slot = 0;
  const huffman::DhtTable* table = nullptr;
};

}  // namespace huffjpeg
