// How much memory huffjpeg takes beyond the caller's input and output.
#pragma once

#include <string>

#include "huffjpeg/image.h"

namespace huffjpeg::bench {

// A Markdown table, for decoding and encoding `image` on one thread and on two.
std::string memory_table(const Image& image);

}  // namespace huffjpeg::bench
