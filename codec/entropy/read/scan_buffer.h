// The coded data of one scan as a plain run of bits.
//
// Stuffed zeros and markers are taken out on the way in, so that reading bits is one unaligned
// load. A position counts bits of this cleaned data from the start of the scan. Only a part of it
// is in memory.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "codec/support/input.h"

namespace huffjpeg {

class ScanBuffer {
 public:
  // Where a marker stood.
  struct Boundary {
    std::uint64_t bit = 0;
    int number = 0;         // of the restart marker, or kEndOfData
    bool repeated = false;  // other restart markers stood there too
  };
  static constexpr int kEndOfData = -1;
  // This many zero bytes follow the data, so a decoder may overshoot by a block before it looks.
  static constexpr std::size_t kPadding = 512;
  // This many bytes are kept before the position that fill() is given.
  static constexpr std::size_t kBytesBehind = 16;

  explicit ScanBuffer(Input& input) : input_(input) {}

  // For the scan that the input stands at. `allows_empty` takes two restart markers in a row for an
  // interval with no data, as arithmetic coding can have, and not for a stray marker.
  void start(bool allows_empty);

  // Makes has(position, bytes) true, if that much has arrived; or else finds many boundaries.
  void fill(std::uint64_t position, std::size_t bytes);
  bool has(std::uint64_t position, std::size_t bytes) const {
    return ended_ || end() >= position + 8 * bytes;
  }

  // Whether the data has ended, and the input is at the marker that follows it; and whether that is
  // because the file ended first.
  bool ended() const { return ended_; }
  bool is_cut_off() const { return ended_ && input_.ahead().size() < 2; }
  // Goes on after a marker that turned out to be false, with the bytes that the input is now at.
  void resume() { ended_ = false; }

  // What is in memory. Any call that is not const may move it.
  const std::uint8_t* data() const { return bytes_.data(); }
  std::uint64_t begin() const { return begin_; }
  std::uint64_t end() const { return begin_ + 8 * size_; }
  // How many bits after data() a position is.
  std::size_t bit_of(std::uint64_t position) const {
    return static_cast<std::size_t>(position - begin_);
  }
  std::uint8_t byte_at(std::uint64_t position) const {
    assert(position >= begin_ && position <= end());
    return bytes_[bit_of(position) / 8];
  }

  // Those not yet passed, and where the first is; that is huge until the buffer has reached it.
  std::span<const Boundary> boundaries() const { return std::span(boundaries_).subspan(passed_); }
  std::uint64_t limit() const {
    return boundaries().empty() ? std::numeric_limits<std::uint64_t>::max() : boundaries()[0].bit;
  }
  // Whether the first is there, and no further marker can come to stand in the same place.
  bool boundary_is_final() const {
    return !boundaries().empty() && (ended_ || allows_empty_ || limit() < end());
  }
  Boundary pass_boundary();

  // Whether a restart marker has stood where an interval was to begin. Asking forgets it.
  bool take_stray_marker();

 private:
  bool read_some(std::size_t bytes);
  bool read_marker();
  void drop_before(std::uint64_t position);

  Input& input_;
  Buffer<std::uint8_t> bytes_;
  std::size_t size_ = 0;
  std::uint64_t begin_ = 0;
  bool ended_ = false;
  bool allows_empty_ = false;
  std::vector<Boundary> boundaries_;
  std::size_t passed_ = 0;
  std::uint64_t last_passed_ = 0;
  bool has_stray_marker_ = false;
};

}  // namespace huffjpeg
