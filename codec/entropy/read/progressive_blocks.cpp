#include "codec/entropy/read/progressive_blocks.h"

#include <algorithm>
#include <array>
#include <utility>

#include "codec/entropy/read/extra_bits.h"
#include "huffjpeg/huffman/bit_io.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/entropy/read/progressive_blocks.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {

using huffman::window_at;

// Gives each coefficient in `known` the next of the corrections, which are left-aligned. A one
// moves it away from zero by `unit`, unless it has that bit already.
#if HWY_TARGET == HWY_SCALAR

HWY_INLINE void correct(dct::Block& block, std::uint64_t known, std::uint64_t corrections,
                        int unit) {
  for (; corrections != 0; known &= known - 1, corrections <<= 1) {
    std::int16_t& value = block[lowest_bit(known)];
    const int change = corrections >> 63 != 0 ? unit & ~value : 0;
    value = static_cast<std::int16_t>(value + (value < 0 ? -change : change));
  }
}

#else

// For each set of eight coefficients: the bit of a byte that each member takes, from the top down.
alignas(16) constexpr auto kCorrectionBits = [] {
  std::array<std::array<std::int16_t, 8>, 256> bits{};
  for (int set = 0; set < 256; ++set) {
    for (int i = 0, next = 0x80; i < 8; ++i) {
      if ((set >> i & 1) != 0)
        bits[set][i] = static_cast<std::int16_t>(std::exchange(next, next / 2));
    }
  }
  return bits;
}();

HWY_INLINE void correct(dct::Block& block, std::uint64_t known, std::uint64_t corrections,
                        int unit) {
  const auto grow = [&](auto lanes, int k, auto which) HWY_ATTR {
    const auto value = hn::Load(lanes, &block[k]);
    const auto bit = hn::Set(lanes, static_cast<std::int16_t>(unit));
    const auto change = hn::IfThenElseZero(which, hn::AndNot(value, bit));
    const auto sign = hn::BroadcastSignBit(value);
    hn::Store(hn::Add(value, hn::Sub(hn::Xor(change, sign), sign)), lanes, &block[k]);
  };
#if HUFFJPEG_DEPOSITS_BITS
  const std::uint64_t grown = _pdep_u64(reverse_bits(corrections), known);
  for (int k = 0; k < dct::kBlockSize; k += kShorts) grow(kI16, k, mask_from_bits(grown >> k));
#else
  const hn::Full128<std::int16_t> eight;
  for (int k = 0; corrections != 0;) {
    HWY_UNROLL(4)
    for (int i = 0; i < 4; ++i, k += 8, known >>= 8) {
      const std::int16_t* own = kCorrectionBits[known & 255].data();
      const auto next = hn::Set(eight, static_cast<std::int16_t>(corrections >> 56));
      grow(eight, k, hn::Gt(hn::And(next, hn::Load(eight, own)), hn::Zero(eight)));
      corrections <<= count_byte_bits(known);
    }
  }
#endif
}

#endif

// Holds copies of all that it needs, so that they can live in registers. Each method decodes one
// block, and returns false at a fault.
template <bool kCounts>
class BlockDecoder {
 public:
  BlockDecoder(const ProgressiveStretch& stretch, const ProgressiveState& state)
      : tables_(stretch.tables),
        uses_(stretch.uses),
        data_(stretch.data),
        first_(stretch.scan.first),
        last_(stretch.scan.last),
        low_bit_(stretch.scan.low_bit),
        bit_(state.bit),
        empty_run_(state.empty_run) {}

  std::size_t bit() const { return bit_; }
  void save(ProgressiveState& state) const {
    state.bit = bit_;
    state.empty_run = empty_run_;
    state.invalid_code = invalid_code_;
  }

  HWY_INLINE bool first_dc(dct::Block& block, int member, std::int16_t& predictor) {
    const std::uint64_t window = window_at(data_, bit_);
    const auto [size, length] = tables_[member].decode(window);
    if (length == 0 || size > 15) return invalid_code();
    if constexpr (kCounts) ++uses_[member].dc[size];
    add_wrapping(predictor, signed_value(window << length, size));
    block[0] = static_cast<std::int16_t>(predictor * (1 << low_bit_));
    bit_ += length + size;
    return true;
  }

  HWY_INLINE bool refine_dc(dct::Block& block) {
    block[0] =
        static_cast<std::int16_t>(block[0] | top_bits(window_at(data_, bit_++), 1) << low_bit_);
    return true;
  }

  HWY_INLINE bool first_ac(dct::Block& block, std::uint64_t& nonzero) {
    if (empty_run_ > 0) {
      --empty_run_;
      return true;
    }
    std::uint64_t found = 0;
    bool sound = true;
    std::uint64_t ahead = window_at(data_, bit_);
    for (int k = first_; k <= last_; ++k) {
      const auto [run, size, is_valid, rest] = read_ac(ahead);
      ahead = rest << size;
      k += run;
      if (size != 0) {
        sound = k <= last_;
        if (HWY_UNLIKELY(!sound)) break;
        block[k] = static_cast<std::int16_t>(signed_value(rest, size) * (1 << low_bit_));
        found |= std::uint64_t{1} << k;
      } else if (run != 15) {
        sound = is_valid || invalid_code();
        start_empty_run(rest, run);
        --empty_run_;
        break;
      }
    }
    nonzero |= found;
    return sound;
  }

  // A symbol's run counts only coefficients that are still zero. After it come the correction bits
  // of the nonzero ones that it passes over. They are gathered, and applied all at once.
  HWY_INLINE bool refine_ac(dct::Block& block, std::uint64_t& nonzero) {
    constexpr int kMostPassed = kWindowBits - 17 - 16;  // besides a symbol and the next code
    const std::uint64_t band = band_bits(first_, last_);
    const std::uint64_t known = nonzero & band;
    const int unit = 1 << low_bit_;
    std::uint64_t corrections = 0;
    int uncorrected = count_bits(known);

    if (empty_run_ == 0) {
      BitWalk::Room room;
      BitWalk zeros(~nonzero & band, room);
      std::uint64_t ahead = window_at(data_, bit_);
      for (int k = first_; k <= last_;) {
        const auto [run, size, is_valid, rest] = read_ac(ahead);
        if (size != 1 && (size != 0 || run != 15)) {
          if (!is_valid || size != 0) return invalid_code();
          start_empty_run(rest, run);
          break;
        }
        const int target = zeros.after(run);
        if (HWY_UNLIKELY(target == BitWalk::kEnd)) {
          if (size != 0) return false;
          break;  // sixteen zeros, past the end of the band
        }
        const int passed = target - k - run;
        corrections = corrections << passed | read_long(passed);
        ahead =
            HWY_LIKELY(passed <= kMostPassed) ? rest << (size + passed) : window_at(data_, bit_);
        uncorrected -= passed;
        const int sign = static_cast<int>(rest >> 63) * 2 - 1;
        block[target] = static_cast<std::int16_t>(size * sign * unit);
        nonzero |= std::uint64_t{size != 0} << target;
        k = target + 1;
      }
    }
    corrections = corrections << uncorrected | read_long(uncorrected);
    empty_run_ -= empty_run_ > 0 ? 1 : 0;
    if (corrections != 0) correct(block, known, corrections << (64 - count_bits(known)), unit);
    return true;
  }

 private:
  struct AcSymbol {
    int run;
    int size;
    bool is_valid;
    std::uint64_t rest;  // the window, from the end of the code on
  };

  // Moves past a code and its `size` extra bits. The code is looked up in `ahead`, which is what
  // the last symbol left of its window. So the lookup does not wait for its own to be loaded.
  HWY_INLINE AcSymbol read_ac(std::uint64_t ahead) {
    const std::uint64_t window = window_at(data_, bit_);
    const auto [symbol, length] = tables_->decode(ahead);
    if constexpr (kCounts) uses_->ac[symbol] += length != 0;
    const int size = symbol & 15;
    bit_ += length + size;
    return {symbol >> 4, size, length != 0, window << length};
  }

  HWY_INLINE void start_empty_run(std::uint64_t window, int size) {
    empty_run_ = (1 << size) + static_cast<int>(top_bits(window, size));
    bit_ += size;
  }

  // Up to 63 bits, which is more than a window promises.
  HWY_INLINE std::uint64_t read_long(int count) {
    std::uint64_t window = window_at(data_, bit_);
    if (HWY_UNLIKELY(count > kWindowBits)) window |= window_at(data_, bit_ + 32) >> 32;
    bit_ += count;
    return top_bits(window, count);
  }

  HWY_INLINE bool invalid_code() {
    invalid_code_ = true;
    return false;
  }

  const huffman::DecodeTable* tables_;
  MemberUses* uses_;
  const std::uint8_t* data_;
  int first_;
  int last_;
  int low_bit_;
  std::size_t bit_;
  int empty_run_;
  bool invalid_code_ = false;
};

template <bool kRefines, bool kCounts>
HWY_NOINLINE int decode_dc(const ProgressiveStretch& stretch, ProgressiveState& state) {
  BlockDecoder<kCounts> decoder(stretch, state);
  const std::uint32_t* offset = stretch.offsets;
  int mcu = 0;
  for (; mcu < stretch.mcus; ++mcu) {
    bool sound = true;
    for (const int member : stretch.member_of) {
      dct::Block& block = stretch.blocks[*offset++];
      sound = kRefines ? decoder.refine_dc(block)
                       : decoder.first_dc(block, member, state.predictors[member]);
      if (!sound) break;
    }
    if (HWY_UNLIKELY(!sound)) state.faulty = true;
    if (!sound || decoder.bit() > stretch.limit) break;
  }
  decoder.save(state);
  return mcu;
}

// An AC scan has one component, so its blocks are consecutive.
template <bool kRefines, bool kCounts>
HWY_NOINLINE int decode_ac(const ProgressiveStretch& stretch, ProgressiveState& state) {
  BlockDecoder<kCounts> decoder(stretch, state);
  dct::Block* blocks = stretch.blocks + stretch.offsets[0];
  std::uint64_t* nonzero = stretch.nonzero + stretch.offsets[0];
  int i = 0;
  for (; i < stretch.mcus; ++i) {
    const bool sound = kRefines ? decoder.refine_ac(blocks[i], nonzero[i])
                                : decoder.first_ac(blocks[i], nonzero[i]);
    if (HWY_UNLIKELY(!sound)) state.faulty = true;
    if (!sound || decoder.bit() > stretch.limit) break;
  }
  decoder.save(state);
  return i;
}

template <bool kCounts>
int decode_mcus(const ProgressiveStretch& stretch, ProgressiveState& state) {
  if (stretch.scan.first == 0) {
    return stretch.scan.refines() ? decode_dc<true, false>(stretch, state)
                                  : decode_dc<false, kCounts>(stretch, state);
  }
  return stretch.scan.refines() ? decode_ac<true, kCounts>(stretch, state)
                                : decode_ac<false, kCounts>(stretch, state);
}

int decode_progressive_mcus(const ProgressiveStretch& stretch, ProgressiveState& state) {
  return stretch.uses != nullptr ? decode_mcus<true>(stretch, state)
                                 : decode_mcus<false>(stretch, state);
}

}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

int decode_progressive_mcus(const ProgressiveStretch& stretch, ProgressiveState& state) {
  return HUFFJPEG_KERNEL(decode_progressive_mcus)(stretch, state);
}

}  // namespace huffjpeg
#endif
