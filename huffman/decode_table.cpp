// Builds the tables that DecodeTable::decode() reads.
#include "huffjpeg/huffman/decode_table.h"

#include <algorithm>

namespace huffjpeg::huffman {

// Left-aligned, canonical codes follow one another with no gap, so the lookup fills from the front:
// a code that is n bits shorter than the index takes the next 2^n entries.
DecodeTable::DecodeTable(const DhtTable& table) {
  if (dht_fault(table) != nullptr) return;
  std::copy(table.symbols.begin(), table.symbols.end(), symbols_.begin());

  Entry* entry = lookup_.data();
  std::int32_t first_code = 0;
  std::int32_t first_index = 0;
  for (std::uint8_t length = 1; length <= kMaxDhtLength; ++length) {
    const std::int32_t count = table.counts[length - 1];
    for (std::int32_t i = 0; length <= kLookupBits && i < count; ++i) {
      entry =
          std::fill_n(entry, 1 << (kLookupBits - length), Entry{symbols_[first_index + i], length});
    }
    end_code_[length] = first_code + count;
    symbol_offset_[length] = first_index - first_code;
    first_code = (first_code + count) << 1;
    first_index += count;
  }
}

}  // namespace huffjpeg::huffman
