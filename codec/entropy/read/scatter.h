// Writes tokens' values into blocks.
#pragma once

#include <cstdint>
#include <span>

#include "codec/entropy/read/scan_tables.h"

namespace huffjpeg {

inline constexpr int kStartsSlack = 8;

// `starts` has the index in `values` of each block, and kStartsSlack more. It points at the block
// that is under way before the first token. No token may be a fault.
void scatter_tokens(std::span<const Token> tokens, const std::uint32_t* starts,
                    std::int16_t* values);

namespace plain {
void scatter_tokens(std::span<const Token> tokens, const std::uint32_t* starts,
                    std::int16_t* values);
}

}  // namespace huffjpeg
