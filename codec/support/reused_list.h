// A list of things that own memory. Emptying it keeps them, so that filling it again in the same
// way allocates nothing.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace huffjpeg {

template <class T>
class ReusedList {
 public:
  // The new last item, which may still hold what an earlier one did.
  T& add() {
    if (size_ == items_.size()) items_.emplace_back();
    return items_[size_++];
  }

  // Likewise, for all of them.
  void resize(std::size_t size) {
    if (size > items_.size()) items_.resize(size);
    size_ = size;
  }

  void clear() { size_ = 0; }

  std::size_t size() const { return size_; }
  std::span<T> items() { return {items_.data(), size_}; }
  std::span<const T> items() const { return {items_.data(), size_}; }
  T& operator[](std::size_t i) { return items()[i]; }

 private:
  std::vector<T> items_;
  std::size_t size_ = 0;
};

}  // namespace huffjpeg
