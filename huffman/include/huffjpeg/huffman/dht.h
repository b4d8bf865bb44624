// A canonical code in the form that a JPEG file stores it: the table of a DHT segment (T.81
// B.2.4.2). Nothing throws but std::bad_alloc.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "huffjpeg/export.h"
#include "huffjpeg/huffman/canonical.h"

namespace huffjpeg::huffman {

inline constexpr int kMaxDhtLength = 16;

struct DhtTable {
  std::array<std::uint8_t, kMaxDhtLength> counts{};  // BITS: counts[i] codes have length i + 1
  std::vector<std::uint8_t> symbols;                 // HUFFVAL: in the order of their codes

  bool operator==(const DhtTable&) const = default;
};

// The best table that JPEG allows: no code is longer than 16 bits, and none is all ones.
HUFFJPEG_API DhtTable optimal_dht(std::span<const std::uint64_t, 256> counts);

// The table of canonical_codes(lengths), or nullopt if the form cannot hold it: a length over 16,
// a used symbol over 255, or 256 codes of one length.
HUFFJPEG_API std::optional<DhtTable> dht_from_lengths(std::span<const std::uint8_t> lengths);

// The code of each entry of `table.symbols`. A table from a file may list its symbols in any
// order, and even list one twice.
HUFFJPEG_API std::vector<Code> dht_codes(const DhtTable& table);

// Why a table from a file cannot be used, or nullptr if it can. An empty table is usable, and so
// is one that uses the all-ones code: T.81 reserves that code, but it decodes like any other.
HUFFJPEG_API const char* dht_fault(const DhtTable& table) noexcept;

enum class StandardTable { dc_luma, dc_chroma, ac_luma, ac_chroma };

// The typical tables of T.81 Annex K.3.
HUFFJPEG_API const DhtTable& standard_table(StandardTable which);

}  // namespace huffjpeg::huffman
