// Helpers that libjpeg does not document, and that programs import all the same: most have them
// from its sample code for lossless transforms.
#include <array>
#include <cstring>

#include "codec/libjpeg/abi.h"
#include "codec/support/buffer.h"
#include "dct/block.h"

#pragma GCC visibility push(default)
extern "C" {

long jdiv_round_up(long value, long divisor) { return huffjpeg::divide_up(value, divisor); }
long jround_up(long value, long multiple) { return jdiv_round_up(value, multiple) * multiple; }

void jcopy_block_row(JBLOCKROW from, JBLOCKROW to, JDIMENSION blocks) {
  std::memmove(to, from, blocks * sizeof(JBLOCK));
}

void jcopy_sample_rows(JSAMPARRAY from, int from_row, JSAMPARRAY to, int to_row, int rows,
                       JDIMENSION width) {
  for (int y = 0; y < rows; ++y) std::memmove(to[to_row + y], from[from_row + y], width);
}

void jzero_far(void* memory, std::size_t size) { std::memset(memory, 0, size); }

// It goes on for 16 entries, for a run of zeros that passes the end of a block.
// NOLINTNEXTLINE(readability-identifier-naming)
constinit const std::array<int, DCTSIZE2 + 16> jpeg_natural_order = [] {
  std::array<int, DCTSIZE2 + 16> order{};
  for (std::size_t k = 0; k < order.size(); ++k)
    order[k] = huffjpeg::dct::kNaturalIndex[std::min<std::size_t>(k, 63)];
  return order;
}();
}
#pragma GCC visibility pop
