#include "codec/entropy/write/progressive_symbols.h"

#include <algorithm>
#include <array>

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/entropy/write/progressive_symbols.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {

// The bits of `word` at the members of `set`, left-aligned, with the lowest member's first.
HWY_INLINE std::uint64_t gather(std::uint64_t word, std::uint64_t set) {
  // For four bits of each.
  static constexpr auto kGathered = [] {
    std::array<std::uint8_t, 256> gathered{};
    for (int i = 0; i < 256; ++i) {
      for (int k = 0; k < 4; ++k) {
        if ((i >> (4 + k) & 1) != 0)
          gathered[i] = static_cast<std::uint8_t>(gathered[i] << 1 | (i >> k & 1));
      }
    }
    return gathered;
  }();
  std::uint64_t bits = 0;
  const int count = count_bits(set);
  while (set != 0) {
    HWY_UNROLL(4)
    for (int i = 0; i < 4; ++i, set >>= 4, word >>= 4)
      bits = bits << count_byte_bits(set & 15) |
             kGathered[static_cast<std::uint8_t>(set << 4 | (word & 15))];
  }
  return bits << 1 << (63 - count);
}

class ProgressiveFormer {
 public:
  ProgressiveFormer(const Scan& scan, Symbols& out)
      : scan_(scan), out_(out), band_(band_bits(scan.first, scan.last)) {}

  void restart() {
    out_.restarts.push_back(out_.size);
    predictors_ = {};
    empty_run_ = 0;
  }

  HWY_INLINE void add(const dct::Block& block, int member) {
    if (scan_.first != 0) {
      scan_.refines() ? refine_ac(block) : first_ac(block);
    } else if (scan_.refines()) {
      out_.push(kRawSymbols + 1, block[0] >> scan_.low_bit & 1);
    } else {
      const int value = block[0] >> scan_.low_bit;
      const SizedValue dc(value - predictors_[member]);
      out_.push(kDcSymbols + 256 * member + dc.size, dc.bits);
      predictors_[member] = value;
    }
  }

 private:
  // G.1.2.2: as in a sequential scan, but one end-of-band symbol serves a run of blocks.
  HWY_INLINE void first_ac(const dct::Block& block) {
    int next = scan_.first;
    std::uint64_t left = magnitudes_with(block, -(1 << scan_.low_bit)) & band_;
    if (left != 0) empty_run_ = 0;
    for (; left != 0; left &= left - 1) {
      const int k = lowest_bit(left);
      for (; k - next >= 16; next += 16) out_.push(kAcSymbols + kSixteenZeros);
      const int magnitude = std::abs(block[k]) >> scan_.low_bit;
      const int size = highest_bit(magnitude) + 1;
      const int bits = (magnitude ^ block[k] >> 15) & ((1 << size) - 1);
      out_.push(kAcSymbols + 16 * (k - next) + size, bits);
      next = k + 1;
    }
    if (next <= scan_.last) end_band();
  }

  // G.1.2.3: coefficients that become nonzero get a symbol, whose run counts only those that are
  // still zero. Each one that was nonzero already gets a bare correction bit, after the next symbol
  // that passes over it.
  HWY_INLINE void refine_ac(const dct::Block& block) {
    const std::uint64_t with_bit = magnitudes_with(block, 1 << scan_.low_bit);
    std::uint64_t known = magnitudes_with(block, -(2 << scan_.low_bit)) & band_;
    std::uint64_t fresh = with_bit & ~known & band_;
    std::uint64_t zeros = band_ & ~known & ~fresh;
    std::uint64_t corrections = gather(with_bit, known);

    const auto pass_over = [&](int last) HWY_ATTR {
      const std::uint64_t passed = band_bits(0, last);
      for (int count = count_bits(known & passed); count > 0; count -= 16) {
        const int part = std::min(count, 16);
        out_.push(kRawSymbols + part, static_cast<int>(corrections >> (64 - part)));
        corrections <<= part;
      }
      known &= ~passed;
      zeros &= ~passed;
    };

    const bool fills_band = (fresh >> scan_.last & 1) != 0;
    if (fresh != 0) empty_run_ = 0;
    for (; fresh != 0; fresh &= fresh - 1) {
      const int k = lowest_bit(fresh);
      int run = count_bits(zeros & band_bits(0, k));
      for (; run >= 16; run -= 16) {
        out_.push(kAcSymbols + kSixteenZeros);
        std::uint64_t sixteenth = zeros;
        for (int i = 0; i < 15; ++i) sixteenth &= sixteenth - 1;
        pass_over(lowest_bit(sixteenth));
      }
      out_.push(kAcSymbols + 16 * run + 1, block[k] > 0 ? 1 : 0);
      pass_over(k);
    }
    if (!fills_band) {
      end_band();
      pass_over(scan_.last);
    }
  }

  // The run's symbol stands at its start, and is rewritten as the run grows.
  HWY_INLINE void end_band() {
    constexpr int kLongestRun = 32767;
    if (empty_run_ == 0) run_symbol_ = out_.size++;
    const int size = highest_bit(++empty_run_);
    out_.set(run_symbol_, kAcSymbols + 16 * size, empty_run_ - (1 << size));
    if (empty_run_ == kLongestRun) empty_run_ = 0;
  }

  const Scan& scan_;
  Symbols& out_;
  std::uint64_t band_;

  std::array<int, kMaxComponents> predictors_{};
  int empty_run_ = 0;
  std::size_t run_symbol_ = 0;
};

void form_progressive_symbols(const Scan& scan, const ScanLayout& layout, StripSource strips,
                              int row_spacing, Symbols& out) {
  ProgressiveFormer former(scan, out);
  out.clear();
  int since_restart = 0;
  const dct::Block* strip = nullptr;
  for (int row = row_spacing / 2; row < layout.rows; row += row_spacing) {
    out.make_room(layout.offsets.size() * (scan.last - scan.first + 2));
    if (row_spacing > 1 || row % layout.rows_in_strip == 0)
      strip = strips(layout.strip_of(row), nullptr, 0);
    const dct::Block* origin = layout.origin(strip, row);
    const std::uint32_t* offset = layout.offsets.data();
    for (int mcu = 0; mcu < layout.mcus_in_row; ++mcu, ++since_restart) {
      if (since_restart == scan.restart_interval && since_restart != 0) {
        former.restart();
        since_restart = 0;
      }
      for (const int member : layout.member_of) former.add(origin[*offset++], member);
    }
  }
}

}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

void form_progressive_symbols(const Scan& scan, const ScanLayout& layout, StripSource strips,
                              int row_spacing, Symbols& out) {
  HUFFJPEG_KERNEL(form_progressive_symbols)(scan, layout, strips, row_spacing, out);
}

}  // namespace huffjpeg
#endif
