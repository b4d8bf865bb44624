// The DHT form of a code, for callers that must not allocate.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "huffjpeg/huffman/dht.h"

namespace huffjpeg::huffman {

// Calls visit(index, bits, length) for each entry of `table.symbols`. The table is in canonical
// order already, so its codes simply count up (T.81 C.2).
template <class Visit>
void for_each_code(const DhtTable& table, const Visit& visit) {
  std::size_t index = 0;
  std::uint32_t bits = 0;
  for (int length = 1; length <= kMaxDhtLength; ++length, bits <<= 1) {
    for (int left = table.counts[length - 1]; left > 0; --left) visit(index++, bits++, length);
  }
}

// As dht_from_lengths(), into a table that has its memory already. False if the form cannot hold
// it.
bool fill_dht(std::span<const std::uint8_t> lengths, DhtTable& table);

}  // namespace huffjpeg::huffman
