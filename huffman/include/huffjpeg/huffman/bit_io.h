// Reading and writing bits, most significant first, eight bytes at a time.
//
// There is no byte stuffing and there are no bounds checks: every buffer needs kBitPadding bytes
// of room after its last used bit. That is what keeps these free of branches. Nothing throws.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace huffjpeg::huffman {

inline constexpr std::size_t kBitPadding = 8;

namespace detail {

// Compilers know this pattern, and make it one instruction.
constexpr std::uint64_t reverse_bytes(std::uint64_t word) noexcept {
  word = (word & 0x00FF00FF00FF00FF) << 8 | (word >> 8 & 0x00FF00FF00FF00FF);
  word = (word & 0x0000FFFF0000FFFF) << 16 | (word >> 16 & 0x0000FFFF0000FFFF);
  return word << 32 | word >> 32;
}

// Converts between a number and its big-endian bytes, in either direction.
inline std::uint64_t big_endian(std::uint64_t word) noexcept {
  return std::endian::native == std::endian::big ? word : reverse_bytes(word);
}

}  // namespace detail

// The bits of `data` from position `bit` on, left-aligned. At least the top 57 are valid.
inline std::uint64_t window_at(const std::uint8_t* data, std::size_t bit) noexcept {
  std::uint64_t word = 0;
  std::memcpy(&word, data + bit / 8, sizeof word);
  return detail::big_endian(word) << (bit % 8);
}

// Its whole state is a position, so there is no buffer to refill.
class BitReader {
 public:
  explicit BitReader(const std::uint8_t* data, std::size_t bit = 0) noexcept
      : data_(data), bit_(bit) {}

  // The next 57 bits or more, left-aligned.
  std::uint64_t peek() const noexcept { return window_at(data_, bit_); }

  void skip(int count) noexcept { bit_ += static_cast<std::size_t>(count); }

  // The next 0 to 57 bits, as a number.
  std::uint64_t read(int count) noexcept {
    const std::uint64_t bits = peek() >> 1 >> (63 - count);  // one shift by 64 would be undefined
    skip(count);
    return bits;
  }

  // In bits from the start of the data.
  std::size_t position() const noexcept { return bit_; }

 private:
  const std::uint8_t* data_;
  std::size_t bit_;
};

// Gathers bits in a register. A hot loop adds several codes and then flushes once.
class BitWriter {
 public:
  explicit BitWriter(std::uint8_t* out) noexcept : begin_(out), next_(out) {}

  // Appends `count` bits without storing them; `bits` must be below 2^count. At most 56 bits may
  // be added between two flushes.
  void add(std::uint64_t bits, int count) noexcept {
    pending_ = (pending_ << count) | bits;
    pending_count_ += static_cast<unsigned>(count);
  }

  // Stores every bit added so far, with zeros to fill the last byte. That byte stays pending, and
  // the next flush stores it again.
  void flush() noexcept {
    const std::uint64_t word = detail::big_endian(pending_ << 1 << (63 - pending_count_));
    std::memcpy(next_, &word, sizeof word);
    next_ += pending_count_ / 8;
    pending_count_ %= 8;
  }

  void write(std::uint64_t bits, int count) noexcept {
    add(bits, count);
    flush();
  }

  // How many bits have been added.
  std::size_t position() const noexcept {
    return static_cast<std::size_t>(next_ - begin_) * 8 + static_cast<std::size_t>(pending_count_);
  }

 private:
  std::uint8_t* begin_;
  std::uint8_t* next_;
  std::uint64_t pending_ = 0;  // right-aligned; whatever is above pending_count_ is stale
  std::uint64_t pending_count_ = 0;
};

}  // namespace huffjpeg::huffman
