// The 8x8 block of DCT coefficients, and the zigzag order that it is kept in (T.81 A.3.6).
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

namespace huffjpeg::dct {

inline constexpr int kBlockSize = 64;

// Coefficients are in zigzag order, which entropy coding wants, unless they are woven (see below).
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

// A group of blocks can also be *woven*: laid out as the inverse transform loads it, with eight
// coefficients of each block in turn. A decoder that has each coefficient in hand anyway puts it
// there for nothing, and saves the transform all of its shuffling.
enum class Order { zigzag, woven };

// The inverse transform multiplies frequencies two at a time, in these pairs.
inline constexpr std::array<int, 8> kPairedFrequencies = {0, 4, 2, 6, 1, 3, 5, 7};

// The zigzag position of each of a woven block's coefficients. Eight of them are one pair of rows
// in four columns. The columns come in paired order too, so the first pass's results are pairs.
inline constexpr std::array<std::uint8_t, kBlockSize> kWovenPositions = [] {
  std::array<std::uint8_t, kBlockSize> positions{};
  for (int i = 0; i < kBlockSize; ++i) {
    const int row = kPairedFrequencies[i / 8 % 4 * 2 + i % 2];
    const int column = kPairedFrequencies[i / 32 * 4 + i % 8 / 2];
    positions[i] = kZigzagIndex[8 * row + column];
  }
  return positions;
}();

// In a row of blocks, a coefficient's index is the sum of these two.
constexpr int start_of_block(int block, Order order) {
  const int in_group = order == Order::woven ? block % kBlockGroup : 0;
  return kBlockSize * (block - in_group) + 8 * in_group;
}
constexpr int offset_in_block(int zigzag_position, Order order) {
  if (order == Order::zigzag) return zigzag_position;
  int i = 0;
  while (kWovenPositions[i] != zigzag_position) ++i;
  return i / 8 * 8 * kBlockGroup + i % 8;
}

constexpr std::int16_t saturate16(int value) {
  return static_cast<std::int16_t>(std::clamp(value, -32768, 32767));
}

}  // namespace huffjpeg::dct
