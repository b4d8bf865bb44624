// Reads a list of weights as people type one.
#pragma once

#include <string_view>

#include "tools/jpegtool/huff/explanation.h"

namespace huffjpeg::huff {

// Keeps every sum of bits below 2^53, so that it is exact even where JSON numbers are doubles.
inline constexpr std::uint64_t kMaxTotalWeight = 1'000'000'000'000'000;

// Such as "5,4,3", "5 4 3" or "0.5, 0.25, .25". Throws std::invalid_argument, which says what is
// expected.
Tally parse_weights(std::string_view list);

}  // namespace huffjpeg::huff
