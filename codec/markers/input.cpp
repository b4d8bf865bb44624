#include "codec/markers/input.h"

#include <algorithm>
#include <cstring>

#include "codec/support/failure.h"

namespace huffjpeg {

void Input::read_more(std::size_t count) {
  constexpr std::size_t kLeastBuffer = 1 << 16;
  std::size_t size = ahead_.size();
  std::size_t begin = size == 0 ? 0 : ahead_.data() - buffer_.data();
  if (begin + count > buffer_.size()) {
    // With room for twice the request, moving the rest to the front is rare.
    if (size != 0) std::memmove(buffer_.data(), ahead_.data(), size);
    begin = 0;
    buffer_.grow(std::max(2 * count, kLeastBuffer), size);
  }
  while (size < count && source_ != nullptr) {
    const std::span room(buffer_.data() + begin + size, buffer_.size() - begin - size);
    const std::size_t got = call_user(*source_, room);
    require_argument(got <= room.size(), "the source returned more bytes than its buffer holds");
    if (got == 0) source_ = nullptr;
    size += got;
  }
  ahead_ = {buffer_.data() + begin, size};
}

}  // namespace huffjpeg
