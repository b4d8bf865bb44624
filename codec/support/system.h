// What the library asks of the operating system.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/support/buffer.h"

namespace huffjpeg {

// It differs in the child after fork(). It is 0 on a system that cannot fork.
long process_id();

// A hint, for memory that is about to be filled. Touching fresh memory costs a fault for each page,
// and for a whole image that can take longer than decoding it. Huge pages need a five-hundredth as
// many. It does nothing for small sizes, or outside Linux.
void prefer_huge_pages(void* memory, std::size_t size);

inline void reserve_to_fill(std::vector<std::uint8_t>& bytes, std::uint64_t more) {
  if (bytes.size() + more <= bytes.capacity()) return;
  bytes.reserve(
      std::max(addressable(bytes.size() + more), bytes.capacity() + bytes.capacity() / 2));
  prefer_huge_pages(bytes.data(), bytes.capacity());
}

}  // namespace huffjpeg
