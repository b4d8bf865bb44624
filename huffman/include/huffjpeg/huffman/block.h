// Huffman coding of any bytes, a block at a time. A packed block carries its own code, but neither
// its sizes nor a checksum: the caller stores those. docs/huf-format.md gives the layout. Nothing
// throws but std::bad_alloc.
//
//   std::vector<std::uint8_t> packed(pack_bound(data.size()));
//   packed.resize(pack_block(data, packed));
//   std::vector<std::uint8_t> again(data.size());
//   if (const char* fault = unpack_block(packed, again)) report(fault);
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "huffjpeg/export.h"
#include "huffjpeg/huffman/bit_io.h"

namespace huffjpeg::huffman {

inline constexpr std::size_t kMaxBlockSize = std::size_t{1} << 17;

// The room that pack_block() needs. The packed block itself is at most `size` + 1 bytes.
constexpr std::size_t pack_bound(std::size_t size) noexcept { return size + 1 + kBitPadding; }

// Packs `data` into the front of `out` and returns the packed size, which is never 0. Returns 0
// if `data` is longer than kMaxBlockSize or `out` is shorter than pack_bound(). Every CPU gives
// the same bytes.
[[nodiscard]] HUFFJPEG_API std::size_t pack_block(std::span<const std::uint8_t> data,
                                                  std::span<std::uint8_t> out);

// Fills `out`, which must have the size of the original data. Returns nullptr, or why `packed` is
// not such a block. Safe on any input, and needs no padding.
[[nodiscard]] HUFFJPEG_API const char* unpack_block(std::span<const std::uint8_t> packed,
                                                    std::span<std::uint8_t> out);

}  // namespace huffjpeg::huffman
