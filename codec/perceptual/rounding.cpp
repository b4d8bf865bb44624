#include "codec/perceptual/rounding.h"

#include <bit>

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/perceptual/rounding.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/vectors-inl.h"
#include "dct/division-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::perceptual::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR

void round_blocks(const Rounder& rounder, std::span<dct::Block> blocks, const BlockWeight* weights,
                  Worths* worths) {
  rounder.round_plainly(blocks, weights, worths);
}

#else
using namespace simd::HWY_NAMESPACE;

// Rounds the vector at position k, and returns its worths.
HWY_INLINE I16 round_vector(const Rounder& rounder, const Rounder::Row& weights, U16 factor, int k,
                            dct::Block& block) {
  const auto load = [&](const Rounder::Row& row) HWY_ATTR { return hn::Load(kU16, &row[k]); };
  const auto as_signed = [](U16 v) HWY_ATTR { return hn::BitCast(kI16, v); };
  const I16 zero = hn::Zero(kI16);
  const I16 one = hn::Set(kI16, 1);

  const I16 value = hn::Load(kI16, &block[k]);
  const U16 exact = hn::BitCast(kU16, hn::Abs(value));
  const U16 step = load(rounder.step);
  const U16 shaded = hn::Max(hn::SaturatedSub(exact, load(rounder.shade)), hn::Min(exact, step));
  const Division division(rounder.divisors, k);
  const U16 rounded = hn::Add(shaded, division.half_step);
  const U16 quotient = division.quotient(rounded);
  const U16 fraction =
      hn::Mul(hn::Sub(rounded, hn::Mul(quotient, step)), load(rounder.to_fraction));
  const I16 worth =
      hn::IfThenElse(hn::Gt(as_signed(exact), as_signed(load(rounder.kept_above))),
                     hn::Set(kI16, Worths::kLargeLevel),
                     as_signed(hn::MulHigh(hn::MulHigh(load(weights), factor), fraction)));

  const I16 nearest = hn::Min(as_signed(quotient), hn::Set(kI16, dct::kMaxQuantized));
  const I16 below = hn::Sub(nearest, one);
  const auto lower = hn::And(hn::Lt(worth, as_signed(load(rounder.least_worth))),
                             hn::Eq(hn::And(nearest, below), zero));
  const I16 level = hn::IfThenElse(lower, below, nearest);
  const auto is_coded = hn::Gt(level, zero);
  hn::Store(hn::IfThenElseZero(is_coded, with_sign_of(level, value)), kI16, &block[k]);

  const I16 of_one =
      hn::IfThenElseZero(is_coded, hn::Min(worth, hn::Set(kI16, Worths::kLargeLevel - 1)));
  return hn::IfThenElse(hn::Gt(nearest, one), hn::Set(kI16, Worths::kLargeLevel), of_one);
}

// Whether two vectors from position k on do, as most of the high frequencies will.
HWY_INLINE bool rounds_to_zero(const Rounder& rounder, int k, const dct::Block& block) {
  const auto excess = [&](int at) HWY_ATTR {
    const U16 exact = hn::BitCast(kU16, hn::Abs(hn::Load(kI16, &block[at])));
    return hn::SaturatedSub(hn::Add(exact, hn::Set(kU16, 1)),
                            hn::Load(kU16, &rounder.divisors.half_step[at]));
  };
  return hn::AllTrue(
      kU8, hn::Eq(hn::BitCast(kU8, hn::Or(excess(k), excess(k + kShorts))), hn::Zero(kU8)));
}

void round_blocks(const Rounder& rounder, std::span<dct::Block> blocks, const BlockWeight* weights,
                  Worths* worths) {
  // First for all the blocks, which the compiler vectorizes.
  std::array<int, Rounder::kRoundedAtOnce> rows;
  std::array<int, Rounder::kRoundedAtOnce> factors;
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    rows[b] = Rounder::row_for(weights[b]);
    factors[b] = rounder.factor_for(weights[b]);
  }
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    const Rounder::Row& row = rounder.rows[rows[b]];
    const U16 factor = hn::Set(kU16, static_cast<std::uint16_t>(factors[b]));
    HWY_UNROLL(4)
    for (int k = 0; k < dct::kBlockSize; k += kBytes) {
      if (k >= dct::kBlockSize / 2 && rounds_to_zero(rounder, k, blocks[b])) {
        for (const int at : {k, k + kShorts}) hn::Store(hn::Zero(kI16), kI16, &blocks[b][at]);
        hn::Store(hn::Zero(kU8), kU8, &worths[b][k]);
        continue;
      }
      const I16 first = round_vector(rounder, row, factor, k, blocks[b]);
      const I16 second = round_vector(rounder, row, factor, k + kShorts, blocks[b]);
      hn::Store(quads_in_order(pack(first, second)), kU8, &worths[b][k]);
    }
  }
}

#endif
}  // namespace huffjpeg::perceptual::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::perceptual {

void Rounder::round_plainly(std::span<dct::Block> blocks, const BlockWeight* weights,
                            Worths* worths) const {
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    for (int k = 0; k < dct::kBlockSize; ++k) {
      const int exact = std::abs(blocks[b][k]);
      const int rounded = std::max(exact - shade[k], std::min<int>(exact, step[k])) + step[k] / 2;
      const int nearest = std::min(rounded / step[k], dct::kMaxQuantized);
      const unsigned weight = rows[row_for(weights[b])][k] * factor_for(weights[b]) >> 16;
      // What the nearest level gains over the one below.
      const int worth = exact > kept_above[k]
                            ? Worths::kLargeLevel
                            : static_cast<int>(weight * (rounded % step[k] * to_fraction[k]) >> 16);
      const bool lower =
          worth < least_worth[k] && std::has_single_bit(static_cast<unsigned>(nearest));
      const int level = nearest - int{lower};
      blocks[b][k] = static_cast<std::int16_t>(blocks[b][k] < 0 ? -level : level);
      worths[b][k] = static_cast<std::uint8_t>(
          nearest > 1 ? Worths::kLargeLevel : level * std::min(worth, Worths::kLargeLevel - 1));
    }
  }
}

void Rounder::prepare(const Steps& steps) {
  constexpr float kLogOfRow = 11;  // which leaves a frequency room to weigh 16 times the usual
  const float usual = steps.log_weight[dct::kZigzagIndex[8 * 2 + 2]];
  log_factor_ = usual + 16 - kLogOfRow + fine_log2(2 * Worths::kOneBit);
  for (int k = 0; k < dct::kBlockSize; ++k) {
    step[k] = static_cast<std::uint16_t>(steps.fixed_step(k));
    shade[k] =
        static_cast<std::uint16_t>(k == 0 ? 0 : nearest_whole(steps.shade() / steps.scale[k]));
    to_fraction[k] = static_cast<std::uint16_t>(65535 / step[k]);
    kept_above[k] =
        static_cast<std::uint16_t>(std::min(steps.kept_from / steps.scale[k], 32767.0F));
    least_worth[k] = static_cast<std::uint16_t>(k == 0 ? 0 : kLeastPrice * Worths::kOneBit);
    divisors.set(k, step[k]);
  }
  for (int row = 0; row < kTilts; ++row) {
    const float tilt = kLeastTilt + static_cast<float>(row) / kRowsForATilt;
    for (int k = 0; k < dct::kBlockSize; ++k) {
      const float log_weight = steps.log_weight[k] - usual + tilt * kRadius[k] + kLogOfRow;
      rows[row][k] = static_cast<std::uint16_t>(fine_exp2(std::min(log_weight, 14.99F)));
    }
  }
}

void Rounder::round(std::span<dct::Block> blocks, const BlockWeight* weights,
                    Worths* worths) const {
  for (std::size_t first = 0; first < blocks.size(); first += kRoundedAtOnce) {
    const std::span some = blocks.subspan(first, std::min(kRoundedAtOnce, blocks.size() - first));
    HUFFJPEG_KERNEL(round_blocks)(*this, some, weights + first, worths + first);
  }
}

}  // namespace huffjpeg::perceptual
#endif
