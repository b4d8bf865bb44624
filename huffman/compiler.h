// What standard C++ cannot say. Outside the drop-in and dispatch.h, only this file has a builtin or
// inline assembly, and each has a plain meaning for a compiler that lacks it. Inlining, unrolling
// and counting bits are spelled by Highway's base.h; exporting is in huffjpeg/export.h, and flags
// in compiler.cmake.
#pragma once

#include <hwy/base.h>
#include <hwy/cache_control.h>

#include <cstddef>
#include <cstdint>
#include <span>

namespace huffjpeg {

// A prefetch never faults, so it may point past the end of a buffer. Pointer arithmetic may not.
inline const char* address_after(const void* base, std::size_t bytes) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return reinterpret_cast<const char*>(reinterpret_cast<std::uintptr_t>(base) + bytes);
}

// g++ drops calls to a function that does nothing but prefetch, unless it is inlined first.
HWY_INLINE void prefetch(const void* base, std::size_t bytes_ahead) {
#if defined(__GNUC__)
  __builtin_prefetch(address_after(base, bytes_ahead));
#else
  hwy::Prefetch(address_after(base, bytes_ahead));
#endif
}

// Also takes the cache line away from other cores, which a store would otherwise wait for.
HWY_INLINE void prefetch_to_write(const void* base, std::size_t bytes_ahead) {
#if defined(__GNUC__) && defined(__x86_64__)
  // The builtin needs a compiler flag for this. CPUs that lack the instruction ignore it.
  asm("prefetchw (%0)" : : "r"(address_after(base, bytes_ahead)));
#elif defined(__GNUC__)
  __builtin_prefetch(address_after(base, bytes_ahead), 1);
#else
  prefetch(base, bytes_ahead);
#endif
}

template <class T>
HWY_INLINE void prefetch_all(std::span<T> items) {
  for (std::size_t at = 0; at < items.size_bytes(); at += 64) prefetch(items.data(), at);
}

// Makes the compiler store `value` here and load it again afterwards, not hold it in registers.
template <class T>
HWY_INLINE void keep_in_memory([[maybe_unused]] T& value) {
#if defined(__GNUC__)
  asm("" : "+m"(value));
#endif
}

// Emits nothing. It stops the compiler from computing these values later or moving them to
// vectors, either of which can make a loop run out of registers.
template <class A, class B>
HWY_INLINE void keep_in_registers([[maybe_unused]] A& a, [[maybe_unused]] B& b) {
#if defined(__GNUC__)
  asm volatile("" : "+r"(a), "+r"(b));
#endif
}

}  // namespace huffjpeg
