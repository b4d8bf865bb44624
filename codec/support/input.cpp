#include "codec/support/input.h"

#include <cstring>

namespace huffjpeg {

std::span<std::uint8_t> Input::room(std::size_t size) {
  assert(!ended_);
  constexpr std::uint64_t kLeastBuffer = 1 << 12;
  const std::size_t kept = ahead_.size();
  std::size_t begin = kept == 0 ? 0 : ahead_.data() - buffer_.data();
  const std::uint64_t needed = std::uint64_t{kept} + size;
  // With room for twice what is needed, moving what is kept to the front is rare.
  const bool grows = 2 * needed >= buffer_.size();
  if (begin != 0 && (grows || begin + needed > buffer_.size())) {
    std::memmove(buffer_.data(), ahead_.data(), kept);
    begin = 0;
    ahead_ = {buffer_.data(), kept};
  }
  if (grows) buffer_.grow(std::max(3 * needed, kLeastBuffer), kept);
  ahead_ = {buffer_.data() + begin, kept};
  return {buffer_.data() + begin + kept, size};
}

}  // namespace huffjpeg
