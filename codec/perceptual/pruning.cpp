// Each decision depends on the one before it, so a vector cannot hold one block's coefficients. It
// holds one coefficient of many blocks instead, a byte for each, and all go through the zigzag
// together.
#include "codec/perceptual/pruning.h"

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/perceptual/pruning.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::perceptual::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::prune;
#else
using namespace simd::HWY_NAMESPACE;

// A multiple of kBytes, from which position on none of kBytes blocks has a level. The highest
// frequencies seldom have any.
HWY_INLINE int end_of_levels(const Worths* rows) {
  int end = dct::kBlockSize;
  for (; end > kBytes; end -= kBytes) {
    U8 any = hn::Zero(kU8);
    HWY_UNROLL(8)
    for (int b = 0; b < kBytes; ++b) any = hn::Or(any, hn::Load(kU8, &rows[b][end - kBytes]));
    if (!hn::AllTrue(kU8, hn::Eq(any, hn::Zero(kU8)))) break;
  }
  return end;
}

// Transposes kBytes blocks' worths up to `end` in place, a square at a time.
HWY_INLINE void transpose_worths(Worths* rows, int end) {
  auto* bytes = reinterpret_cast<std::uint8_t*>(rows);
  for (int k = 0; k < end; k += kBytes) transpose_bytes(bytes + k, sizeof(Worths));
}

// Replaces the worths of kBytes blocks, transposed, with all ones where the level stays.
HWY_INLINE void decide(Worths* rows, int end, const RunPrices& prices) {
  const hn::ScalableTag<std::int8_t> bytes;
  using I8 = hn::Vec<decltype(bytes)>;
  const auto at = [&](int k) {
    return reinterpret_cast<std::int8_t*>(&rows[k % kBytes][k / kBytes * kBytes]);
  };
  const I8 zero = hn::Zero(bytes);
  const I8 one = hn::Set(bytes, 1);
  const auto capped = [&](I8 run)
                          HWY_ATTR { return hn::Min(run, hn::Set(bytes, RunPrices::kLongestRun)); };

  std::array<I8, dct::kBlockSize> zeros_before;
  I8 run = zero;
  int last = 0;  // position at which any of the blocks has a level
  for (int k = 1; k < end; ++k) {
    zeros_before[k] = capped(run);
    const auto is_zero = hn::Eq(hn::Load(bytes, at(k)), zero);
    run = hn::IfThenElseZero(is_zero, hn::Add(run, one));
    last = hn::AllTrue(bytes, is_zero) ? last : k;
  }

  // Each step waits for the one before, so all that can be is worked out beside that chain.
  const I8 of_small = hn::BitCast(bytes, hn::LoadDup128(kU8, prices.of_small.data()));
  const I8 of_large = hn::BitCast(bytes, hn::LoadDup128(kU8, prices.of_large.data()));
  const I8 large = hn::Set(bytes, Worths::kLargeLevel);
  I8 zeros_after = hn::Set(bytes, -128);  // until a level stays; a negative run looks up 0
  I8 next = zero;                         // the worth of the last level that stayed
  for (int k = last; k > 0; --k) {
    const I8 worth = hn::Load(bytes, at(k));
    const I8 shortfall = hn::IfThenElse(hn::Eq(worth, zero), hn::Set(bytes, 127),
                                        hn::Sub(look_up(of_small, zeros_before[k]), worth));
    const I8 joined = capped(hn::Add(hn::Add(zeros_before[k], one), zeros_after));
    const auto refund = [&](I8 table) HWY_ATTR {
      return hn::Sub(look_up(table, joined), look_up(table, zeros_after));
    };
    const auto stays =
        hn::Gt(hn::IfThenElse(hn::Eq(next, large), refund(of_large), refund(of_small)), shortfall);
    hn::Store(hn::VecFromMask(bytes, stays), bytes, at(k));
    next = hn::IfThenElse(stays, worth, next);
    zeros_after = hn::IfThenZeroElse(stays, capped(hn::Add(zeros_after, one)));
  }
  hn::Store(hn::Set(bytes, -1), bytes, at(0));
}

void prune(std::span<dct::Block> levels, Worths* worths, const RunPrices& prices) {
  const hn::Rebind<std::int8_t, decltype(kI16)> half;
  for (std::size_t first = 0; first < levels.size(); first += kBytes) {
    Worths* const rows = worths + first;
    const int end = end_of_levels(rows);
    transpose_worths(rows, end);
    decide(rows, end, prices);
    transpose_worths(rows, end);
    for (std::size_t b = first; b < std::min(first + kBytes, levels.size()); ++b) {
      for (int k = 0; k < end; k += kShorts) {
        const auto* stays = reinterpret_cast<const std::int8_t*>(&worths[b][k]);
        const I16 mask = hn::PromoteTo(kI16, hn::Load(half, stays));
        hn::Store(hn::And(hn::Load(kI16, &levels[b][k]), mask), kI16, &levels[b][k]);
      }
    }
  }
}

#endif
}  // namespace huffjpeg::perceptual::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::perceptual {

// A level splits a run of zeros in two, which also makes the next level's symbol cheaper.
RunPrices::RunPrices(const Prices& prices) {
  for (int run = 0; run <= kLongestRun; ++run) {
    of_small[run] = static_cast<std::uint8_t>(4 * prices.level(run, 1));
    of_large[run] = static_cast<std::uint8_t>(4 * prices.level(run, 2));
  }
}

void plain::prune(std::span<dct::Block> levels, Worths* worths, const RunPrices& prices) {
  const auto capped = [](int run) { return std::min(run, RunPrices::kLongestRun); };
  for (dct::Block& block : levels) {
    const Worths& worth = *worths++;
    int next = 0;  // the position of the next level that stays
    for (int k = dct::kBlockSize - 1; k > 0; --k) {
      if (worth[k] == 0) continue;
      int before = k - 1;
      while (before > 0 && worth[before] == 0) --before;
      int price = prices.of_small[capped(k - before - 1)];
      if (next != 0) {
        const auto& of_next =
            worth[next] == Worths::kLargeLevel ? prices.of_large : prices.of_small;
        price -= of_next[capped(next - before - 1)] - of_next[capped(next - k - 1)];
      }
      if (worth[k] > price) {
        next = k;
      } else {
        block[k] = 0;
      }
    }
  }
}

void prune(std::span<dct::Block> levels, Worths* worths, const RunPrices& prices) {
  HUFFJPEG_KERNEL(prune)(levels, worths, prices);
}

}  // namespace huffjpeg::perceptual
#endif
