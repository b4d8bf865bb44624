// The bytes of a file, from memory or from a callback, behind one interface.
#pragma once

#include <cstddef>

#include "codec/markers/marker.h"
#include "codec/support/buffer.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

class Input {
 public:
  explicit Input(ByteSpan file) : ahead_(file), in_memory_(true) {}
  explicit Input(const ByteSource& source) : source_(&source) {}

  // What comes next: at least `count` bytes unless the file ends sooner, and perhaps more. It stays
  // valid until the next peek.
  ByteSpan peek(std::size_t count) {
    if (ahead_.size() < count && source_ != nullptr) read_more(count);
    return ahead_;
  }

  // Never more than `count`, for a decision that must not depend on how the file arrives.
  ByteSpan peek_at_most(std::size_t count) {
    const ByteSpan bytes = peek(count);
    return bytes.first(std::min(count, bytes.size()));
  }

  // Only over bytes that have been peeked.
  void skip(std::size_t count) {
    ahead_ = ahead_.subspan(count);
    offset_ += count;
  }

  bool in_memory() const { return in_memory_; }
  std::size_t offset() const { return offset_; }

 private:
  void read_more(std::size_t count);

  ByteSpan ahead_;
  bool in_memory_ = false;
  std::size_t offset_ = 0;
  const ByteSource* source_ = nullptr;  // null once it has ended
  Buffer<std::uint8_t> buffer_;
};

}  // namespace huffjpeg
