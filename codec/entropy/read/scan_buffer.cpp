#include "codec/entropy/read/scan_buffer.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "codec/markers/marker_search.h"

namespace huffjpeg {
namespace {

constexpr std::size_t kReadSize = 1 << 14;

}  // namespace

void ScanBuffer::start(bool allows_empty) {
  allows_empty_ = allows_empty;
  size_ = passed_ = 0;
  begin_ = last_passed_ = 0;
  ended_ = has_stray_marker_ = false;
  boundaries_.clear();
}

void ScanBuffer::fill(std::uint64_t position, std::size_t bytes) {
  // The first call always goes on, so that there is padding to read.
  if (has(position, bytes) || (!input_.has(1) && end() != 0)) return;
  drop_before(position);
  // A small file takes little memory. Past 128 KB in all, glibc returns it to the system after each
  // picture, and getting it back takes longer than decoding an icon.
  const std::size_t there =
      std::bit_ceil(size_ + input_.at_most(bytes + kReadSize).size() + kReadSize / 8);
  bytes_.grow(kBytesBehind + std::min(bytes + kReadSize, there) + kPadding + 1, size_);
  while (!has(position, bytes) && read_some(std::min(bytes, kReadSize))) {
  }
  std::memset(&bytes_[size_], 0, kPadding);
}

void ScanBuffer::drop_before(std::uint64_t position) {
  assert(position >= begin_ && position <= end());
  const std::size_t dropped = std::max(bit_of(position) / 8, kBytesBehind) - kBytesBehind;
  if (dropped != 0) std::memmove(bytes_.data(), &bytes_[dropped], size_ - dropped);
  size_ -= dropped;
  begin_ += 8 * dropped;
  boundaries_.erase(boundaries_.begin(), boundaries_.begin() + static_cast<int>(passed_));
  passed_ = 0;
}

// Appends so many bytes, or up to the end of the data. False if the input runs out first.
bool ScanBuffer::read_some(std::size_t bytes) {
  const std::size_t goal = size_ + bytes;
  while (size_ < goal && !ended_) {
    if (allows_empty_ && boundaries_.size() >= kReadSize)
      return false;  // they could fill all memory
    const Unstuffed done = unstuff(input_.at_most(goal - size_), &bytes_[size_]);
    input_.skip(done.read);
    size_ += done.written;
    if (size_ < goal && !read_marker()) return false;
  }
  return true;
}

// Deals with whatever made unstuff() stop, which may have been only the end of what it was given.
// False if it needs more input.
bool ScanBuffer::read_marker() {
  ByteSpan ahead = input_.ahead();
  if (!ahead.empty() && ahead[0] != 0xFF) return true;
  for (; ahead.size() >= 2 && ahead[1] == 0xFF; ahead = input_.ahead()) input_.skip(1);
  if (!input_.has(2)) return false;

  if (ahead.size() >= 2 && ahead[1] == 0) {
    bytes_[size_++] = 0xFF;
  } else if (ahead.size() >= 2 && marker::is_restart(ahead[1])) {
    const int number = ahead[1] - marker::kRst0;
    if (!allows_empty_ && end() == last_passed_) {
      has_stray_marker_ = true;
    } else if (!allows_empty_ && !boundaries().empty() && boundaries_.back().bit == end()) {
      boundaries_.back() = {end(), number, true};
    } else {
      boundaries_.push_back({end(), number});
    }
  } else {
    boundaries_.push_back({end(), kEndOfData});
    ended_ = true;
    return true;
  }
  input_.skip(2);
  return true;
}

ScanBuffer::Boundary ScanBuffer::pass_boundary() {
  assert(boundary_is_final());
  last_passed_ = limit();
  return boundaries_[passed_++];
}

bool ScanBuffer::take_stray_marker() { return std::exchange(has_stray_marker_, false); }

}  // namespace huffjpeg
