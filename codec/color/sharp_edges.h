// Measures the sharp edges in a row of samples.
#pragma once

#include <cstdint>

namespace huffjpeg {

inline constexpr int kGentleStep = 16;

// The sum of what the differences between neighbors have above kGentleStep. The row needs
// kVectorSlack after its end.
int sum_of_sharp_steps(const std::uint8_t* row, int width);

namespace plain {
int sum_of_sharp_steps(const std::uint8_t* row, int width);
}

}  // namespace huffjpeg
