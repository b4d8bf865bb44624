// Takes tokens apart into the two lists that the encoder forms symbols from.
#pragma once

#include <cstdint>
#include <span>

#include "codec/entropy/read/scan_tables.h"

namespace huffjpeg {

// Each list needs kVectorSlack entries to spare.
struct TokenLists {
  std::int16_t* values;
  std::int16_t* positions;  // 256 * member + zigzag index
  std::int32_t* starts;     // for each block, the index of its DC value
  int count = 0;
  int blocks = 0;
};

// Appends tokens whose places are Places::by_member, but for the partial ones.
void list_tokens(std::span<const Token> tokens, TokenLists& lists);

namespace plain {
void list_tokens(std::span<const Token> tokens, TokenLists& lists);
}

}  // namespace huffjpeg
