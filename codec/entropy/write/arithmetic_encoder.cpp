#include "codec/entropy/write/arithmetic_encoder.h"

#include <bit>
#include <cstdlib>

#include "codec/markers/marker_writer.h"

namespace huffjpeg {

void ArithmeticEncoder::start(const Frame& frame, const Scan& scan, const ScanCodes& codes) {
  scan_ = scan;
  layout_.set(frame, scan);
  members_ = qm::members_of(scan, codes);
  row_ = mcu_ = 0;
  interval_ = {};
  unsettled_.clear();
}

// D.1.6. A byte is taken from above the 16 bits of the interval and three that let carries wait.
void ArithmeticEncoder::shift_out(int bits) {
  interval_.bottom <<= bits;
  for (interval_.bits_to_a_byte -= bits; interval_.bits_to_a_byte <= 0;
       interval_.bits_to_a_byte += 8) {
    const int place = 19 - interval_.bits_to_a_byte;
    const std::uint64_t byte = interval_.bottom >> place;
    interval_.bottom -= byte << place;
    bool carry = byte > 0xFF;
    for (auto earlier = unsettled_.rbegin(); carry && earlier != unsettled_.rend(); ++earlier)
      carry = ++*earlier == 0;
    unsettled_.push_back(static_cast<std::uint8_t>(byte));
  }
}

// D.1.4 and D.1.5.
inline void ArithmeticEncoder::decide(qm::Estimate& estimate, bool answer) {
  const auto index = static_cast<std::size_t>(estimate);
  const qm::Odds& odds = qm::kOdds[index];
  const bool is_unlikely = answer != (index % 2 == 1);
  std::uint32_t size = interval_.size - odds.qe;
  if (!is_unlikely && size >= 0x8000) {
    interval_.size = size;
    return;
  }
  // The likely answer has the lower part, unless that has turned out to be the smaller one.
  const std::uint32_t if_upper = is_unlikely != (size < odds.qe) ? ~0U : 0;
  interval_.bottom += size & if_upper;
  size ^= (size ^ odds.qe) & if_upper;
  estimate = odds.next[is_unlikely ? 1 : 0];
  const int doublings = std::countl_zero(size << 16 | 1);
  interval_.size = size << doublings;
  shift_out(doublings);
}

inline void ArithmeticEncoder::decide_evenly(bool answer) {
  qm::Estimate even = qm::kEven;
  decide(even, answer);
}

// Figures F.8 and F.9. `least` is the power of two that the magnitude is known to reach.
void ArithmeticEncoder::write_magnitude(int magnitude, int least, qm::Estimate* sizes) {
  magnitude = std::min(magnitude, 0x7FFF);
  for (; magnitude >= 2 * least; least *= 2) decide(*sizes++, true);
  decide(*sizes, false);
  while ((least /= 2) != 0) decide(sizes[qm::kFromSizeToBits], (magnitude & least) != 0);
}

// Figure F.4.
void ArithmeticEncoder::write_dc(int value, int member) {
  qm::DcEstimates& estimates = interval_.dc[members_[member].dc];
  qm::Estimate* const own = estimates.after(interval_.dc_classes[member]);
  const auto difference = static_cast<std::int16_t>(value - interval_.predictors[member]);
  const int magnitude = std::abs(difference);
  const int down = difference < 0 ? 1 : 0;
  interval_.predictors[member] = static_cast<std::int16_t>(value);
  interval_.dc_classes[member] =
      qm::class_of_difference(magnitude, down, members_[member].conditioning);
  decide(own[0], magnitude != 0);
  if (magnitude == 0) return;
  decide(own[1], down == 1);
  decide(own[2 + down], magnitude > 1);
  if (magnitude > 1) write_magnitude(magnitude - 1, 1, estimates.sizes());
}

// Figures F.5 and G.10. In a refinement, the block cannot end before the coefficients that are
// known to be there, and each of those gets only its next bit.
void ArithmeticEncoder::write_ac(const dct::Block& block, const qm::Member& member) {
  qm::AcEstimates& estimates = interval_.ac[member.ac];
  const auto magnitude_at = [&](int k) { return std::abs(block[k]) >> scan_.low_bit; };
  int last = scan_.last;
  while (last > 0 && magnitude_at(last) == 0) --last;
  int last_known = scan_.refines() ? last : 0;
  while (last_known > 0 && magnitude_at(last_known) <= 1) --last_known;

  int k = std::max(scan_.first, 1);
  for (; k <= last; ++k) {
    if (k > last_known) decide(estimates.ends_at(k), false);
    for (; magnitude_at(k) == 0; ++k) decide(estimates.is_nonzero(k), false);
    const int magnitude = magnitude_at(k);
    if (scan_.refines() && magnitude > 1) {
      decide(estimates.is_larger(k), magnitude % 2 == 1);
      continue;
    }
    decide(estimates.is_nonzero(k), true);
    decide_evenly(block[k] < 0);
    if (scan_.refines()) continue;
    decide(estimates.is_larger(k), magnitude > 1);
    if (magnitude > 1) decide(estimates.is_larger(k), magnitude > 2);
    if (magnitude > 2)
      write_magnitude(magnitude - 1, 2,
                      estimates.sizes(k <= member.conditioning.last_low_position));
  }
  if (k <= scan_.last) decide(estimates.ends_at(k), true);
}

void ArithmeticEncoder::write_block(const dct::Block& block, int member) {
  if (scan_.first == 0) {
    const int value = block[0] >> scan_.low_bit;
    scan_.refines() ? decide_evenly((value & 1) != 0) : write_dc(value, member);
  }
  if (scan_.last != 0) write_ac(block, members_[member]);
}

void ArithmeticEncoder::write_rows(int end, const Coefficients& coefficients, Bytes& out) {
  for (; row_ < std::min(end, layout_.rows); ++row_) {
    const dct::Block* origin = layout_.origin(coefficients.strip(layout_.strip_of(row_)), row_);
    const std::uint32_t* offset = layout_.offsets.data();
    for (int column = 0; column < layout_.mcus_in_row; ++column, ++mcu_) {
      if (scan_.restarts_before(mcu_)) {
        finish(out);
        write_marker(marker::kRst0 + (mcu_ / scan_.restart_interval - 1) % 8, out);
      }
      for (const int member : layout_.member_of) write_block(origin[*offset++], member);
    }
  }
  // A carry stops at a byte that is not 0xFF, and zeros may turn out to be the last bytes.
  std::size_t kept = unsettled_.size();
  while (kept > 0 && (unsettled_[kept - 1] == 0 || unsettled_[kept - 1] == 0xFF)) --kept;
  if (kept > 0) release(kept - 1, out);
}

// D.1.8. Of the fractions in the interval, it takes one with many zeros at its end, and leaves
// those out.
void ArithmeticEncoder::finish(Bytes& out) {
  const std::uint64_t round = (interval_.bottom + interval_.size - 1) & ~std::uint64_t{0xFFFF};
  interval_.bottom = round < interval_.bottom ? round + 0x8000 : round;
  shift_out(interval_.bits_to_a_byte + 8);
  while (!unsettled_.empty() && unsettled_.back() == 0) unsettled_.pop_back();
  release(unsettled_.size(), out);
  interval_ = {};
}

void ArithmeticEncoder::release(std::size_t count, Bytes& out) {
  for (const std::uint8_t byte : ByteSpan(unsettled_).first(count)) {
    out.push_back(byte);
    if (byte == 0xFF) out.push_back(0);
  }
  unsettled_.erase(unsettled_.begin(), unsettled_.begin() + static_cast<std::ptrdiff_t>(count));
}

}  // namespace huffjpeg
