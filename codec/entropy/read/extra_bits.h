// The bits that follow a Huffman code, read from a window whose next bit is its highest.
#pragma once

#include <cstdint>

#include "huffman/compiler.h"

namespace huffjpeg {

// So many bits of a window are sure to be data: it is one load, less up to 7 bits of its first
// byte.
inline constexpr int kWindowBits = 57;

// The first 0 to 63 bits of a window.
HWY_INLINE std::uint64_t top_bits(std::uint64_t window, int count) {
  return window >> 1 >> (63 - count);
}

// T.81 F.2.2.1: a value whose first bit is 0 is negative.
HWY_INLINE int signed_value(std::uint64_t window, int size) {
  const auto bits = static_cast<int>(top_bits(window, size));
  const auto positive = static_cast<int>(static_cast<std::int64_t>(window) >> 63);
  return bits - (((1 << size) - 1) & ~positive);
}

}  // namespace huffjpeg
