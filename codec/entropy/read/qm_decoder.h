// The decoder of the QM coder (T.81 D.2), which qm_model.h explains.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include "codec/entropy/qm_model.h"
#include "huffjpeg/huffman/bit_io.h"
#include "huffman/compiler.h"

namespace huffjpeg::qm {

struct Registers {
  std::uint32_t size = 0;    // of the interval: A. It is 0 until the first bits are read
  std::uint32_t offset = 0;  // of the fraction from the interval's bottom: Cx
};

// A value, so that it can live in the CPU's registers.
class Decoder {
 public:
  // Past `limit`, all bits are zero: an encoder leaves out the zeros that its data ends with.
  Decoder(const std::uint8_t* data, std::size_t bit, std::size_t limit, const Registers& registers)
      : data_(data), bit_(bit), limit_(limit), size_(registers.size), offset_(registers.offset) {
    if (size_ != 0) return;
    size_ = 0x10000;  // D.2.7
    offset_ = read(16);
  }

  std::size_t bit() const { return bit_; }
  Registers registers() const { return {size_, offset_}; }

  // D.2.4 to D.2.6.
  HWY_INLINE bool decide(Estimate& estimate) {
    const auto index = static_cast<std::size_t>(estimate);
    const Odds& odds = kOdds[index];
    const bool likely_answer = index % 2 == 1;
    size_ -= odds.qe;
    const bool in_upper_part = offset_ >= size_;
    if (!in_upper_part && size_ >= 0x8000) return likely_answer;

    // The likely answer has the lower part, unless that has turned out to be the smaller one.
    const bool is_unlikely = in_upper_part != (size_ < odds.qe);
    const std::uint32_t if_upper = in_upper_part ? ~0U : 0;  // a branch here would be a coin toss
    offset_ -= size_ & if_upper;
    size_ ^= (size_ ^ odds.qe) & if_upper;
    estimate = odds.next[is_unlikely ? 1 : 0];
    const int doublings = std::countl_zero(size_ << 16 | 1);
    size_ <<= doublings;
    offset_ = offset_ << doublings | read(doublings);
    return likely_answer != is_unlikely;
  }

  HWY_INLINE bool decide_evenly() {
    Estimate even = kEven;
    return decide(even);
  }

 private:
  // 1 to 16 bits.
  HWY_INLINE std::uint32_t read(int count) {
    std::uint64_t window = 0;
    if (HWY_LIKELY(bit_ + 16 <= limit_)) {
      window = huffman::window_at(data_, bit_);
    } else if (bit_ < limit_) {
      window = huffman::window_at(data_, bit_) & ~(~std::uint64_t{0} >> (limit_ - bit_));
    }
    bit_ += count;
    return static_cast<std::uint32_t>(window >> (64 - count));
  }

  const std::uint8_t* data_;
  std::size_t bit_;
  std::size_t limit_;
  std::uint32_t size_;
  std::uint32_t offset_;
};

}  // namespace huffjpeg::qm
