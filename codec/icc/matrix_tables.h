// Converts pixels through a profile of curves and a matrix, as nearly all RGB and gray profiles
// are.
//
// Such a profile is linear in light: a pixel's linear sRGB color is the sum of what each of its
// channels gives. So one table for each channel holds that contribution, with red, green and blue
// side by side in 64 bits. Two additions sum all three, and a last table clips each sum and applies
// sRGB's curve. It is integer arithmetic, and the same on every CPU.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "huffjpeg/image.h"

namespace huffjpeg {

class MatrixTables {
 public:
  using Light = std::array<float, 3>;  // a linear sRGB color, which may lie outside 0..1

  // `ramps` has the 256 levels of each channel with the other channels at 0, for one channel or
  // three. False if they reach too far outside sRGB for the tables.
  bool fill(std::span<const Light> ramps);

  // In place, to the same format or to gray. Alpha stays.
  void convert_row(std::uint8_t* pixels, int width, PixelFormat from, PixelFormat to) const;

 private:
  // A field counts light in 2^-17, from the least sum. Its last four bits only spare rounding
  // errors.
  static constexpr int kFieldBits = 21;
  static constexpr int kSpareBits = 4;
  static constexpr int kStepsInWhite = 1 << 13;  // of `levels_`; near black, a step is 0.4 levels

  std::array<std::array<std::uint64_t, 256>, 3> contributions_{};
  std::vector<std::uint8_t> levels_;
};

}  // namespace huffjpeg
