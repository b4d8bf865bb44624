// The bytes of a file that have arrived and are not yet used.
//
// A stage that lacks the bytes for its next decision returns without making it, and is called again
// when there are more. It never decides by how many have arrived, so the sizes of the pieces cannot
// change a result.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>

#include "codec/support/buffer.h"
#include "codec/support/bytes.h"

namespace huffjpeg {

class Input {
 public:
  // Forgets all bytes, but keeps its memory.
  void reset() {
    ahead_ = {};
    ended_ = false;
    offset_ = 0;
  }

  // The whole file at once, which is not copied and must outlive its use.
  void lend(ByteSpan file) {
    reset();
    ahead_ = file;
    end();
  }

  // Room for the next piece. Nothing else may be called before commit().
  std::span<std::uint8_t> room(std::size_t size);
  void commit(std::size_t size) { ahead_ = {ahead_.data(), ahead_.size() + size}; }
  void end() { ended_ = true; }

  bool ended() const { return ended_; }
  // Whether waiting would add nothing to the next `count` bytes.
  bool has(std::size_t count) const { return ahead_.size() >= count || ended_; }
  ByteSpan ahead() const { return ahead_; }
  ByteSpan at_most(std::size_t count) const { return ahead_.first(std::min(count, ahead_.size())); }

  void skip(std::size_t count) {
    assert(count <= ahead_.size());
    ahead_ = ahead_.subspan(count);
    offset_ += count;
  }
  std::size_t offset() const { return offset_; }

 private:
  ByteSpan ahead_;
  bool ended_ = false;
  std::size_t offset_ = 0;
  Buffer<std::uint8_t> buffer_;
};

}  // namespace huffjpeg
