// The typical Huffman tables of T.81 Annex K.3, as section K.3.3 lists them.
#include <algorithm>
#include <cstddef>

#include "huffjpeg/huffman/dht.h"

namespace huffjpeg::huffman {
namespace {

// An AC symbol is a run of 0 to 15 zeros and a size of 1 to 10 bits. Every one that `table` does
// not list yet has a 16-bit code, and the standard gives those out in ascending order.
DhtTable with_remaining_ac_symbols(DhtTable table) {
  for (int run = 0; run <= 15; ++run) {
    for (int size = 1; size <= 10; ++size) {
      const auto symbol = static_cast<std::uint8_t>(run << 4 | size);
      if (std::find(table.symbols.begin(), table.symbols.end(), symbol) == table.symbols.end()) {
        table.symbols.push_back(symbol);
      }
    }
  }
  return table;
}

}  // namespace

const DhtTable& standard_table(StandardTable which) {
  static const std::array<DhtTable, 4> kTables = {
      // Table K.3
      DhtTable{{0, 1, 5, 1, 1, 1, 1, 1, 1}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}},
      // Table K.4
      DhtTable{{0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}},
      // Table K.5
      with_remaining_ac_symbols(
          {{0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125},
           {0x01, 0x02, 0x03, 0x00, 0x04, 0x11, 0x05, 0x12, 0x21, 0x31, 0x41, 0x06, 0x13,
            0x51, 0x61, 0x07, 0x22, 0x71, 0x14, 0x32, 0x81, 0x91, 0xa1, 0x08, 0x23, 0x42,
            0xb1, 0xc1, 0x15, 0x52, 0xd1, 0xf0, 0x24, 0x33, 0x62, 0x72, 0x82}}),
      // Table K.6
      with_remaining_ac_symbols({{0, 2, 1, 2, 4, 4, 3, 4, 7, 5, 4, 4, 0, 1, 2, 119},
                                 {0x00, 0x01, 0x02, 0x03, 0x11, 0x04, 0x05, 0x21, 0x31, 0x06, 0x12,
                                  0x41, 0x51, 0x07, 0x61, 0x71, 0x13, 0x22, 0x32, 0x81, 0x08, 0x14,
                                  0x42, 0x91, 0xa1, 0xb1, 0xc1, 0x09, 0x23, 0x33, 0x52, 0xf0, 0x15,
                                  0x62, 0x72, 0xd1, 0x0a, 0x16, 0x24, 0x34, 0xe1, 0x25, 0xf1}}),
  };
  return kTables[static_cast<std::size_t>(which)];
}

}  // namespace huffjpeg::huffman
