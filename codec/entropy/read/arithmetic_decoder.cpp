#include "codec/entropy/read/arithmetic_decoder.h"

#include <algorithm>

namespace huffjpeg {
namespace {

using qm::Estimate;

// Figures F.23 and F.24. `least` is the power of two that the magnitude is known to reach, and
// `sizes` the estimates for going on from there. Returns -1 if it never ends.
HWY_INLINE int read_magnitude(qm::Decoder& coder, int least, Estimate* sizes) {
  for (; coder.decide(*sizes); ++sizes) {
    if ((least *= 2) == 1 << 15) return -1;
  }
  int magnitude = 1;
  for (; least > 1; least /= 2)
    magnitude = 2 * magnitude + (coder.decide(sizes[qm::kFromSizeToBits]) ? 1 : 0);
  return magnitude;
}

// Figure F.19. Each of these functions returns false at a fault.
HWY_INLINE bool read_dc(qm::Decoder& coder, qm::DcEstimates& estimates, const Conditioning& bounds,
                        int& last_class, std::int16_t& predictor) {
  Estimate* const own = estimates.after(last_class);
  last_class = 0;
  if (!coder.decide(own[0])) return true;
  const int down = coder.decide(own[1]) ? 1 : 0;
  const int less_one =
      coder.decide(own[2 + down]) ? read_magnitude(coder, 1, estimates.sizes()) : 0;
  if (less_one < 0) return false;
  const int magnitude = less_one + 1;
  last_class = qm::class_of_difference(magnitude, down, bounds);
  add_wrapping(predictor, down == 1 ? -magnitude : magnitude);
  return true;
}

// Figure F.20.
HWY_INLINE bool read_ac(qm::Decoder& coder, qm::AcEstimates& estimates, const Scan& scan,
                        int last_low, dct::Block& block) {
  const int last = scan.last;
  const int unit = 1 << scan.low_bit;
  for (int k = std::max(scan.first, 1); k <= last && !coder.decide(estimates.ends_at(k)); ++k) {
    while (!coder.decide(estimates.is_nonzero(k))) {
      if (++k > last) return false;
    }
    const int signed_unit = coder.decide_evenly() ? -unit : unit;
    int less_one = 0;
    while (less_one < 2 && coder.decide(estimates.is_larger(k))) ++less_one;
    if (less_one == 2) less_one = read_magnitude(coder, 2, estimates.sizes(k <= last_low));
    if (less_one < 0) return false;
    block[k] = static_cast<std::int16_t>((less_one + 1) * signed_unit);
  }
  return true;
}

// Figure G.10, read backwards. The block cannot end before the coefficients that are known to be
// there.
HWY_INLINE bool refine_ac(qm::Decoder& coder, qm::AcEstimates& estimates, const Scan& scan,
                          dct::Block& block) {
  const int last = scan.last;
  const int unit = 1 << scan.low_bit;
  int last_known = last;
  while (last_known > 0 && block[last_known] == 0) --last_known;
  for (int k = scan.first; k <= last && (k <= last_known || !coder.decide(estimates.ends_at(k)));
       ++k) {
    while (block[k] == 0 && !coder.decide(estimates.is_nonzero(k))) {
      if (++k > last) return false;
    }
    if (block[k] == 0) {
      block[k] = static_cast<std::int16_t>(coder.decide_evenly() ? -unit : unit);
    } else if (coder.decide(estimates.is_larger(k))) {
      add_wrapping(block[k], block[k] < 0 ? -unit : unit);
    }
  }
  return true;
}

}  // namespace

void ArithmeticDecoder::start_scan() {
  members_ = qm::members_of(scan_, source_.codes);
  next_try_ = 0;
  saved_blocks_.grow(source_.layout.blocks_in_mcu());
}

SerialDecoder::Stop ArithmeticDecoder::decode_mcus(int count) {
  const ScanLayout& layout = source_.layout;
  ScanBuffer& buffer = source_.buffer;
  // A coefficient takes at most 33 decisions, and each at most 15 bits.
  const std::size_t most_bytes =
      std::size_t{64} * layout.blocks_in_mcu() * (scan_.last - scan_.first + 2);
  const auto has_mcu = [&] {
    return !buffer.boundaries().empty() || buffer.has(position_, most_bytes);
  };

  dct::Block* const blocks = origin();
  const std::uint32_t* offsets =
      &layout.offsets[static_cast<std::size_t>(column()) * layout.blocks_in_mcu()];
  for (; count > 0; --count, ++mcu_, offsets += layout.blocks_in_mcu()) {
    if (!has_mcu()) buffer.fill(position_, 4 * most_bytes);
    bool is_sound = true;
    if (has_mcu()) {
      is_sound = decode_mcu(blocks, offsets);
    } else if (!try_mcu(blocks, offsets, is_sound)) {
      return Stop::needs_input;
    }
    const bool is_past_end = source_.judge.is_past_end(position_);
    if (is_past_end && !state_.first_past_end) state_.first_past_end = mcu_;
    if (is_past_end && (!is_sound || has_run_out())) {
      source_.judge.report_overrun(*state_.first_past_end, /*cleanly=*/false);
      return Stop::damaged;
    }
    if (!is_sound) {
      // An arithmetic decoder that has gone astray can run on for any distance before it stumbles.
      source_.intervals.damage(ScanFault::impossible_block, source_.intervals.first_mcu());
      return Stop::damaged;
    }
  }
  return Stop::between_mcus;
}

// Waiting for the most that an MCU could take would hold rows back by many kilobytes. So this
// decodes one from what has arrived, and if that was too little, undoes it and returns false. The
// next try waits for twice as much, so that tiny pieces cost little.
bool ArithmeticDecoder::try_mcu(dct::Block* blocks, const std::uint32_t* offsets, bool& is_sound) {
  const std::uint64_t end = source_.buffer.end();
  if (end < next_try_) return false;
  const int count = source_.layout.blocks_in_mcu();
  const State state = state_;
  const std::uint64_t position = position_;
  for (int i = 0; i < count; ++i) saved_blocks_[i] = blocks[offsets[i]];
  is_sound = decode_mcu(blocks, offsets);
  if (position_ <= end) return true;
  constexpr std::uint64_t kLeastGainBits = 256;
  next_try_ = end + std::max(end - position, kLeastGainBits);
  state_ = state;
  position_ = position;
  for (int i = 0; i < count; ++i) blocks[offsets[i]] = saved_blocks_[i];
  return false;
}

bool ArithmeticDecoder::decode_mcu(dct::Block* blocks, const std::uint32_t* offsets) {
  const ScanBuffer& buffer = source_.buffer;
  qm::Decoder coder(buffer.data(), buffer.bit_of(position_),
                    buffer.bit_of(std::min(buffer.limit(), buffer.end())), state_.registers);
  bool is_sound = true;
  for (const int index : source_.layout.member_of) {
    const auto& [dc, ac, conditioning] = members_[index];
    dct::Block& block = blocks[*offsets++];
    if (scan_.refines() && scan_.first == 0) {
      block[0] =
          static_cast<std::int16_t>(block[0] | (coder.decide_evenly() ? 1 << scan_.low_bit : 0));
    } else if (scan_.refines()) {
      is_sound = refine_ac(coder, state_.ac[ac], scan_, block);
    } else {
      if (scan_.first == 0) {
        is_sound = read_dc(coder, state_.dc[dc], conditioning, state_.dc_classes[index],
                           state_.predictors[index]);
        block[0] = static_cast<std::int16_t>(state_.predictors[index] * (1 << scan_.low_bit));
      }
      is_sound =
          is_sound && read_ac(coder, state_.ac[ac], scan_, conditioning.last_low_position, block);
    }
    if (!is_sound) break;
  }
  position_ = buffer.begin() + coder.bit();
  state_.registers = coder.registers();
  return is_sound;
}

// Reading past the end is normal: the decoder is 16 bits ahead, and final zeros are left out. But
// many of them mean that the fraction is exactly the bottom of its interval. If the file stops
// there too, they are no zeros, only lost bytes.
bool ArithmeticDecoder::has_run_out() const {
  constexpr std::uint64_t kUsualBits = 24;
  constexpr std::uint64_t kBeyondChance = 64;
  const ScanBuffer& buffer = source_.buffer;
  const std::uint64_t past = position_ - buffer.limit();
  const bool file_stops =
      buffer.boundaries()[0].number == ScanBuffer::kEndOfData && buffer.is_cut_off();
  return file_stops ? past > kUsualBits : past > kBeyondChance && state_.registers.offset != 0;
}

// The decoder has always read all that an encoder must write, so only zeros may be left.
bool ArithmeticDecoder::is_surplus(Leftover leftover) const {
  const ScanBuffer& buffer = source_.buffer;
  const std::uint64_t next = round_up<std::uint64_t>(position_, 8);
  return leftover == Leftover::zeroed ||
         (next + 16 <= buffer.limit() && (buffer.byte_at(next) | buffer.byte_at(next + 8)) != 0);
}

}  // namespace huffjpeg
