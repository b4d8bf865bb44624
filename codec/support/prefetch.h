// Hints that fetch memory early. A hint never faults, so it may point past the end of a buffer.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace huffjpeg {

inline const void* address_after(const void* base, std::size_t bytes) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): pointer arithmetic may not leave its buffer
  return reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(base) + bytes);
}

inline void prefetch(const void* base, std::size_t bytes_ahead) {
  __builtin_prefetch(address_after(base, bytes_ahead));
}

// Also takes the line away from other cores, which a store would otherwise wait for.
inline void prefetch_to_write(const void* base, std::size_t bytes_ahead) {
#if defined(__x86_64__)
  // The builtin needs a compiler flag for this. CPUs that lack the instruction ignore it.
  asm("prefetchw (%0)" : : "r"(address_after(base, bytes_ahead)));
#else
  __builtin_prefetch(address_after(base, bytes_ahead), 1);
#endif
}

template <class T>
void prefetch_all(std::span<T> items) {
  for (std::size_t at = 0; at < items.size_bytes(); at += 64) prefetch(items.data(), at);
}

}  // namespace huffjpeg
