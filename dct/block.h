// The 8x8 block of DCT coefficients, and the zigzag order that it is kept in (T.81 A.3.6).
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

namespace huffjpeg::dct {

inline constexpr int kBlockSize = 64;

// Coefficients stay in zigzag order everywhere but inside the two transforms. Entropy coding
// wants that order, and the transforms must shuffle their vectors anyway.
struct alignas(64) Block : std::array<std::int16_t, kBlockSize> {};

// The step of each coefficient, in zigzag order, as a DQT segment lists them.
using QuantTable = std::array<std::uint16_t, kBlockSize>;

// The transforms take up to this many blocks at once, so rows of blocks are padded to a multiple.
inline constexpr int kBlockGroup = 4;

// For each zigzag position, 8 * row + column.
inline constexpr std::array<std::uint8_t, kBlockSize> kNaturalIndex = [] {
  std::array<std::uint8_t, kBlockSize> order{};
  std::size_t position = 0;
  for (int diagonal = 0; diagonal < 15; ++diagonal) {
    const int low = std::max(0, diagonal - 7);
    const int high = std::min(7, diagonal);
    for (int i = low; i <= high; ++i) {
      const int row = diagonal % 2 == 1 ? i : diagonal - i;
      order[position++] = static_cast<std::uint8_t>(8 * row + diagonal - row);
    }
  }
  return order;
}();

// The inverse: for each 8 * row + column, its zigzag position.
inline constexpr std::array<std::uint8_t, kBlockSize> kZigzagIndex = [] {
  std::array<std::uint8_t, kBlockSize> order{};
  for (std::uint8_t k = 0; k < kBlockSize; ++k) order[kNaturalIndex[k]] = k;
  return order;
}();

constexpr std::int16_t saturate16(int value) {
  return static_cast<std::int16_t>(std::clamp(value, -32768, 32767));
}

}  // namespace huffjpeg::dct
