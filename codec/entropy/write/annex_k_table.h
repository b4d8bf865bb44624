// The standard's own way from counts to a table (T.81 K.2), which most encoders follow.
#pragma once

#include <cstdint>
#include <span>

#include "huffjpeg/huffman/dht.h"

namespace huffjpeg {

// Never fewer bits than huffman::optimal_dht(), and sometimes more. But stuffed bytes differ
// between two codes by chance, so only trying this one too makes sure of not losing to those
// encoders.
huffman::DhtTable annex_k_table(std::span<const std::uint64_t, 256> counts);

}  // namespace huffjpeg
