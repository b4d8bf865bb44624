#include "codec/perceptual/rounding.h"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/perceptual/rounding.cpp"
#include <hwy/foreach_target.h>

#include "codec/perceptual/floats-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::perceptual::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::round_block;
#else

HWY_INLINE void round_block(const dct::Block& block, const Steps& steps, BlockWeight weight,
                            Rounded& out) {
  const I32 zero = hn::Zero(kI32);
  const I32 one = hn::Set(kI32, 1);
  std::uint64_t coded = 0;
  std::uint64_t doubtful = 0;
  HWY_UNROLL(16)
  for (int k = 0; k < dct::kBlockSize; k += kFloats) {
    const I32 value = load_widened(&block[k]);
    const F32 exact = to_floats(hn::Abs(value)) * hn::Load(kF32, &steps.scale[k]);
    const F32 magnitude =
        hn::Min(hn::Max(exact - hn::Load(kF32, &kShade[k]), hn::Min(exact, all(1))),
                all(dct::kMaxQuantized));
    const F32 log_weight = hn::Load(kF32, &steps.log_weight[k]) + all(weight.level) +
                           all(weight.tilt) * hn::Load(kF32, &kRadius[k]);
    const I32 weight_bits = to_ints((log_weight + all(kExponentBias)) * all(kMantissaUnit));
    const F32 half_steps = magnitude + magnitude + all(1);
    const I32 nearest = hn::ShiftRight<1>(to_ints(half_steps));
    const F32 worth = hn::BitCast(kF32, weight_bits) * (half_steps - to_floats(nearest + nearest));

    const I32 below = nearest - one;
    const auto lower =
        hn::And(hn::RebindMask(kI32, worth < all(kLeastPrice)), (nearest & below) == zero);
    const I32 level = k == 0
                          ? hn::IfThenElse(hn::AndNot(hn::FirstN(kI32, 1), lower), below, nearest)
                          : hn::IfThenElse(lower, below, nearest);
    const auto nonzero = level > zero;
    const I32 sign = hn::BroadcastSignBit(value);
    store_narrowed(hn::IfThenElseZero(nonzero, (level ^ sign) - sign), &out.levels[k]);
    hn::Store(worth, kF32, &out.last_step_worth[k]);
    const auto weak = hn::And(hn::RebindMask(kI32, worth < all(kSureWorth)), nearest == one);
    coded |= mask_bits(kI32, nonzero) << k;
    doubtful |= mask_bits(kI32, weak) << k;
  }
  out.coded = coded | 1;
  out.doubtful = doubtful & coded & ~std::uint64_t{1};
}

#endif

void quantize_greedily(std::span<dct::Block> blocks, const BlockWeight* weights, const Steps& steps,
                       const Prices& prices) {
  Rounded rounded;
  for (dct::Block& block : blocks) {
    HWY_NAMESPACE::round_block(block, steps, *weights++, rounded);
    block = rounded.levels;
    std::uint64_t coded = rounded.coded;
    for (std::uint64_t left = rounded.doubtful; left != 0;) {
      const int k = 63 - std::countl_zero(left);
      left ^= std::uint64_t{1} << k;
      // Either way is as likely, so there is no branch to mispredict.
      const bool drop =
          rounded.last_step_worth[k] < added_bits(rounded.levels, coded, k, 1, prices);
      coded ^= std::uint64_t{drop} << k;
      block[k] = static_cast<std::int16_t>(rounded.levels[k] & (int{drop} - 1));
    }
  }
}

}  // namespace huffjpeg::perceptual::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::perceptual {

void plain::round_block(const dct::Block& block, const Steps& steps, BlockWeight weight,
                        Rounded& out) {
  out.coded = 1;
  out.doubtful = 0;
  for (int k = 0; k < dct::kBlockSize; ++k) {
    const Target target(block, k, steps, weight);
    const int nearest = target.nearest();
    const float worth =
        target.weight * (2 * target.magnitude + 1 - static_cast<float>(2 * nearest));
    const bool lower = k > 0 && worth < kLeastPrice && std::has_single_bit(unsigned(nearest));
    const int level = nearest - int{lower};
    out.levels[k] = static_cast<std::int16_t>(block[k] < 0 ? -level : level);
    out.last_step_worth[k] = worth;
    out.coded |= std::uint64_t{level != 0} << k;
    out.doubtful |= std::uint64_t{k > 0 && nearest == 1 && !lower && worth < kSureWorth} << k;
  }
}

HWY_EXPORT(round_block);
void round_block(const dct::Block& block, const Steps& steps, BlockWeight weight, Rounded& out) {
  HWY_DYNAMIC_DISPATCH(round_block)(block, steps, weight, out);
}

HWY_EXPORT(quantize_greedily);
void quantize_greedily(std::span<dct::Block> blocks, const BlockWeight* weights, const Steps& steps,
                       const Prices& prices) {
  HWY_DYNAMIC_DISPATCH(quantize_greedily)(blocks, weights, steps, prices);
}

}  // namespace huffjpeg::perceptual
#endif
