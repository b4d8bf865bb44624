#include "codec/perceptual/activity.h"

#include <algorithm>
#include <bit>
#include <cstdlib>

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/perceptual/activity.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::perceptual::HWY_NAMESPACE {

// `scale` in kActivityUnit, out of 32768.
HWY_INLINE dct::Block to_units(const Spectrum& scale) {
  dct::Block units;
  for (int k = 0; k < dct::kBlockSize; ++k)
    units[k] = static_cast<std::int16_t>(std::min(scale[k] * (kActivityUnit << 15), 32767.0F));
  return units;
}

#if HWY_TARGET == HWY_SCALAR
using plain::measure_activity;
#else

using namespace simd::HWY_NAMESPACE;

// The three sums share a 64-bit lane, as they lie in an Activity.
void measure_activity(std::span<const dct::Block> blocks, const Spectrum& scale, Activity* out) {
  const dct::Block units = to_units(scale);
  const auto is_fine = [](int k) HWY_ATTR {
    const auto fine = hn::Gt(hn::Iota(kI16, k), hn::Set(kI16, kFirstFine - 1));
    return hn::IfThenElseZero(fine, hn::Set(kI16, 255));
  };
  const U8 first_fine = pack(is_fine(0), is_fine(kShorts));
  for (const dct::Block& block : blocks) {
    const auto magnitudes = [&](int k) HWY_ATTR {
      return hn::MulFixedPoint15(hn::Abs(hn::Load(kI16, &block[k])), hn::Load(kI16, &units[k]));
    };
    auto total = hn::Zero(kU64);
    auto fine = total;
    U8 noise = hn::Zero(kU8);
    HWY_UNROLL(4)
    for (int k = 0; k < dct::kBlockSize; k += kBytes) {
      const U8 bytes = pack(magnitudes(k), magnitudes(k + kShorts));
      total = hn::Add(total, hn::SumsOf8(bytes));
      fine = hn::Add(fine, hn::SumsOf8(k == 0 ? hn::And(bytes, first_fine) : bytes));
      noise = hn::Add(noise, hn::Min(bytes, hn::Set(kU8, kActivityUnit / 2)));
    }
    const auto sums =
        hn::Or3(total, hn::ShiftLeft<16>(fine), hn::ShiftLeft<32>(hn::SumsOf8(noise)));
    *out++ = std::bit_cast<Activity>(hn::GetLane(hn::SumOfLanes(kU64, sums)));
  }
}

#endif
}  // namespace huffjpeg::perceptual::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::perceptual {

void plain::measure_activity(std::span<const dct::Block> blocks, const Spectrum& scale,
                             Activity* out) {
  const dct::Block units = HWY_NAMESPACE::to_units(scale);
  const auto add = [](std::uint16_t& sum, int more) {
    sum = static_cast<std::uint16_t>(sum + more);
  };
  for (const dct::Block& block : blocks) {
    Activity sums;
    for (int k = 0; k < dct::kBlockSize; ++k) {
      const int magnitude = std::min((std::abs(block[k]) * units[k] + 16384) >> 15, 255);
      add(sums.total, magnitude);
      add(sums.fine, k >= kFirstFine ? magnitude : 0);
      add(sums.noise, std::min(magnitude, kActivityUnit / 2));
    }
    *out++ = sums;
  }
}

void measure_activity(std::span<const dct::Block> blocks, const Spectrum& scale, Activity* out) {
  HUFFJPEG_KERNEL(measure_activity)(blocks, scale, out);
}

}  // namespace huffjpeg::perceptual
#endif
