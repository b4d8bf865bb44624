// Working memory that is aligned for vectors and, unlike std::vector's, not zeroed: a buffer can be
// sized for the worst case and cost only the pages that are used.
#pragma once

#include <hwy/base.h>

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <new>

namespace huffjpeg {

// The widest vector, in bytes. Kernels may read and write this far past the end of a row.
inline constexpr int kVectorSlack = 64;

template <class T>
constexpr T divide_up(T value, T divisor) {
  return (value + divisor - 1) / divisor;
}

template <class T>
constexpr T round_up(T value, T multiple) {
  return divide_up(value, multiple) * multiple;
}

// A stride for rows of so many bytes that will be read by columns. It leaves slack, and is an odd
// number of cache lines, so that a column is spread over all of the cache.
constexpr std::ptrdiff_t stride_for_columns(std::ptrdiff_t row_bytes) {
  return 64 * ((row_bytes / 64 + 2) | 1);
}

// Whatever grows with a picture's area is counted in 64 bits, since on a machine of 32 a size_t
// would wrap around to a size that can be had. This is the way back, and fails as allocating would.
inline constexpr std::uint64_t kMostBytes = PTRDIFF_MAX;
template <class T = std::uint8_t>
std::size_t addressable(std::uint64_t count) {
  if (count > kMostBytes / sizeof(T)) throw std::bad_alloc();
  return static_cast<std::size_t>(count);
}

template <class T>
void set_to_zero(T* items, std::size_t count) {
  if (count != 0) std::memset(static_cast<void*>(items), 0, count * sizeof(T));
}

template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::uint64_t size) : size_(addressable<T>(size)) {
    const std::size_t bytes = size_ * sizeof(T);
    std::size_t room = bytes + kSpare;
    void* start = kSpare == 0 ? ::operator new(room, kAlignment) : ::operator new(room);
    data_.get_deleter().start = start;
    data_.reset(static_cast<T*>(std::align(kVectorSlack, bytes, start, room)));
  }

  static Buffer zeroed(std::uint64_t size) {
    Buffer buffer;
    buffer.fill_with_zeros(size);
    return buffer;
  }

  // Makes the first `size` elements zero, growing if it must.
  void fill_with_zeros(std::uint64_t size) {
    grow(size);
    set_to_zero(data(), addressable<T>(size));
  }

  // Makes room for `size` elements, keeping the first `keep`.
  void grow(std::uint64_t size, std::size_t keep = 0) {
    if (size <= size_) return;
    size = std::max<std::uint64_t>(size, size_ + size_ / 2);
    if (keep == 0) *this = {};  // so that the old and the new are never there at once
    Buffer larger(size);
    std::copy_n(data(), keep, larger.data());
    *this = std::move(larger);
  }

  // As in std::vector, but it keeps nothing.
  std::size_t capacity() const { return size_; }
  void reserve(std::size_t size) {
    if (size > size_) *this = Buffer(size);
  }

  T* data() { return data_.get(); }
  const T* data() const { return data_.get(); }
  std::size_t size() const { return size_; }
  // The address of the element after the last may be taken.
  T& operator[](std::size_t i) {
    assert(i <= size_);
    return data()[i];
  }
  const T& operator[](std::size_t i) const {
    assert(i <= size_);
    return data()[i];
  }

 private:
  static constexpr std::align_val_t kAlignment{kVectorSlack};
  // Allocators are slow to align, so we do it ourselves, unless a sanitizer is to see the true
  // ends.
  static constexpr std::size_t kSpare = HWY_IS_ASAN ? 0 : kVectorSlack;
  struct Free {
    void operator()(T*) const {
      kSpare == 0 ? ::operator delete(start, kAlignment) : ::operator delete(start);
    }
    void* start;
  };

  std::unique_ptr<T, Free> data_;
  std::size_t size_ = 0;
};

}  // namespace huffjpeg
