// A stretch of a scan as Huffman symbols with their extra bits: everything but the codes. Symbols
// are formed once, and then both counted, to build the codes, and written.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "codec/frame/scan.h"
#include "codec/support/buffer.h"
#include "huffman/compiler.h"

namespace huffjpeg {

// Each member of a scan has its own symbols, whether or not it shares its tables with another.
inline constexpr int kDcSymbols = 0;                     // + 256 * member + size
inline constexpr int kAcSymbols = kMaxComponents * 256;  // + 256 * member + 16 * run + size
inline constexpr int kRawSymbols = 2 * kAcSymbols;  // + a count of bits, 1 to 16, that have no code
inline constexpr int kSymbolCount = kRawSymbols + 17;

// Values and DC differences must be below this (T.81 tables F.1 and F.6).
constexpr int magnitude_limit(int precision) { return 8 << precision; }

// How many extra bits follow the symbol's code.
constexpr int extra_bits(int symbol) {
  if (symbol >= kRawSymbols) return symbol - kRawSymbols;
  if (symbol < kAcSymbols) return symbol % 16;  // a lossless scan's size 16 has none (table H.2)
  const int run = symbol >> 4 & 15;
  const int size = symbol & 15;
  return size == 0 && run != 15 ? run : size;  // a run of empty blocks gives its length (G.1.2.2)
}

// Whether a sequential scan can have the symbol (T.81 F.1.2 and F.1.5).
constexpr bool is_sequential_symbol(int symbol, int precision) {
  const int value = symbol % 256;
  if (symbol < kAcSymbols) return value <= precision + 3;
  return value == kEndOfBlock || value == kSixteenZeros ||
         (value % 16 >= 1 && value % 16 <= precision + 2);
}

// A value is coded as its size in bits, and then those bits, less one if it is negative (F.1.2.1).
struct SizedValue {
  explicit SizedValue(int value)
      : size(static_cast<int>(std::bit_width(static_cast<unsigned>(std::abs(value))))),
        bits((value < 0 ? value - 1 : value) & ((1 << size) - 1)) {}
  int size;
  int bits;
};

struct Symbols {
  Buffer<std::uint16_t> symbols;
  Buffer<std::uint16_t> bits;
  std::size_t size = 0;
  std::vector<std::size_t> restarts;  // a restart marker goes before each of these symbols

  void clear() {
    size = 0;
    restarts.clear();
  }
  void make_room(std::size_t more) {
    symbols.grow(size + more, size);
    bits.grow(size + more, size);
  }
  void set(std::size_t index, int symbol, int extra) {
    symbols[index] = static_cast<std::uint16_t>(symbol);
    bits[index] = static_cast<std::uint16_t>(extra);
  }
  void push(int symbol, int extra = 0) { set(size++, symbol, extra); }
};

using SymbolCounts = std::array<std::uint64_t, kSymbolCount>;

inline void count_symbols(const Symbols& piece, SymbolCounts& counts) {
  const std::uint16_t* symbols = piece.symbols.data();
  const std::size_t size = piece.size;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < size; ++i) ++counts[symbols[i]];
}

}  // namespace huffjpeg
