// How much memory huffjpeg takes beyond the caller's input and output.
#pragma once

#include <span>
#include <string>

#include "huffjpeg/image.h"

namespace huffjpeg::bench {

// A Markdown table, for decoding and encoding `image` on one thread and on two.
std::string memory_table(const Image& image);

// For decoding each of `images` on one thread, as an arithmetic-coded, a 12-bit and a lossless
// file.
std::string memory_table_of_kinds(std::span<const Image> images);

}  // namespace huffjpeg::bench
