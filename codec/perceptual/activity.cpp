#include "codec/perceptual/activity.h"

#include <algorithm>
#include <cstdlib>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/perceptual/activity.cpp"
#include <hwy/foreach_target.h>

#include "codec/perceptual/floats-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::perceptual::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::measure_activity;
#else

void measure_activity(std::span<const dct::Block> blocks, const Spectrum& scale, Activity* out) {
  const auto sum = [](I32 v) HWY_ATTR { return hn::GetLane(hn::SumOfLanes(kI32, v)); };
  Spectrum to_units;
  for (int k = 0; k < dct::kBlockSize; ++k) to_units[k] = scale[k] * kActivityUnit;
  for (const dct::Block& block : blocks) {
    I32 coarse = hn::Zero(kI32);
    I32 fine = coarse;
    I32 noise = coarse;
    HWY_UNROLL(16)
    for (int k = 0; k < dct::kBlockSize; k += kFloats) {
      const F32 value = to_floats(hn::Abs(load_widened(&block[k])));
      const I32 magnitude = to_ints(value * hn::Load(kF32, &to_units[k]));
      (k < kFirstFine ? coarse : fine) += magnitude;
      noise += hn::Min(magnitude, hn::Set(kI32, kActivityUnit / 2));
    }
    *out++ = {sum(coarse + fine), sum(fine), sum(noise)};
  }
}

#endif
}  // namespace huffjpeg::perceptual::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::perceptual {

void plain::measure_activity(std::span<const dct::Block> blocks, const Spectrum& scale,
                             Activity* out) {
  for (const dct::Block& block : blocks) {
    Activity sums;
    for (int k = 0; k < dct::kBlockSize; ++k) {
      const auto value = static_cast<float>(std::abs(block[k]));
      const auto magnitude = static_cast<int>(value * (scale[k] * kActivityUnit));
      sums.total += magnitude;
      sums.fine += k >= kFirstFine ? magnitude : 0;
      sums.noise += std::min(magnitude, kActivityUnit / 2);
    }
    *out++ = sums;
  }
}

HWY_EXPORT(measure_activity);
void measure_activity(std::span<const dct::Block> blocks, const Spectrum& scale, Activity* out) {
  HWY_DYNAMIC_DISPATCH(measure_activity)(blocks, scale, out);
}

}  // namespace huffjpeg::perceptual
#endif
