// From the next bits of a stream to the symbol that they begin with. Nothing throws but
// std::bad_alloc.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "huffjpeg/export.h"
#include "huffjpeg/huffman/dht.h"

namespace huffjpeg::huffman {

// Short codes, which are the frequent ones, take one lookup. Long codes take a few comparisons:
// read as left-aligned numbers, canonical codes grow with their length, so each length owns one
// range of numbers (T.81 F.2.2.3).
//
//   const DecodeTable::Entry entry = table.decode(reader.peek());
//   if (entry.length == 0) return corrupt();
//   reader.skip(entry.length);
class HUFFJPEG_API DecodeTable {
 public:
  struct Entry {
    std::uint8_t symbol;
    std::uint8_t length;  // 0: no code begins with these bits
  };

  // A table that has a dht_fault() decodes nothing.
  explicit DecodeTable(const DhtTable& table);

  // `window` holds the next bits, left-aligned. Only its top 16 matter.
  Entry decode(std::uint64_t window) const noexcept {
    const Entry entry = lookup_[static_cast<std::size_t>(window >> (64 - kLookupBits))];
    if (entry.length != 0) [[likely]] {
      return entry;
    }
    return decode_long(window);
  }

 private:
  static constexpr int kLookupBits = 9;

  Entry decode_long(std::uint64_t window) const noexcept {
    for (int length = kLookupBits + 1; length <= kMaxDhtLength; ++length) {
      const auto code = static_cast<std::int32_t>(window >> (64 - length));
      if (code < end_code_[length]) {
        return {symbols_[code + symbol_offset_[length]], static_cast<std::uint8_t>(length)};
      }
    }
    return {0, 0};
  }

  std::array<Entry, 1 << kLookupBits> lookup_{};
  std::array<std::int32_t, kMaxDhtLength + 1> end_code_{};       // by length: its last code, plus 1
  std::array<std::int32_t, kMaxDhtLength + 1> symbol_offset_{};  // by length: index minus code
  std::array<std::uint8_t, 256> symbols_{};
};

}  // namespace huffjpeg::huffman
