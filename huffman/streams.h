// The bit streams inside a packed block: bytes to codes, and back.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "huffjpeg/huffman/canonical.h"
#include "huffjpeg/huffman/decode_table.h"

namespace huffjpeg::huffman {

// With codes of 11 bits, one lookup finds any code, its table stays in the L1 cache, and five
// lookups fit the 57 bits of one load.
inline constexpr int kMaxStreamCodeLength = 11;

// Each lookup waits about seven cycles for the one before it, so the decoder takes turns among
// several streams. Six is as many as x86-64 has registers for.
inline constexpr std::size_t kStreams = 6;

// The code of each byte value, laid out for lookup by scalars and by vectors.
struct ByteCodes {
  explicit ByteCodes(std::span<const Code> codes);

  std::array<std::uint64_t, 256> bits{};
  std::array<std::uint8_t, 256> length{};
  std::array<std::uint8_t, 256> low{};   // the low byte of (length << 12 | bits)
  std::array<std::uint8_t, 256> high{};  // and its high byte
};

// Writes the code of each byte of `data`, then zeros up to a whole byte, and returns how many
// bytes that made. `out` needs kBitPadding more.
std::size_t encode_stream(std::span<const std::uint8_t> data, const ByteCodes& codes,
                          std::uint8_t* out);

// Where one stream's decoding stands.
struct Stream {
  std::size_t bit;
  std::size_t end_byte;
  std::uint8_t* out;
  std::uint8_t* out_end;
};

// Fills the output of each stream from `packed`, with a complete code of at most
// kMaxStreamCodeLength bits. False unless each stream ends as encode_stream() would end it.
bool decode_streams(std::span<const std::uint8_t> packed, const DecodeTable& table,
                    std::array<Stream, kStreams> streams);

}  // namespace huffjpeg::huffman
