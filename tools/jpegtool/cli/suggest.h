// Guesses what a mistyped word was meant to be.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace huffjpeg::jpegtool {

// The known word that is fewest slips away, or that `typed` is the start of. Nothing if none is
// near.
std::optional<std::string> nearest_word(std::string_view typed,
                                        const std::vector<std::string>& known);

}  // namespace huffjpeg::jpegtool
