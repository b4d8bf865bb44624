#include "codec/perceptual/averaging.h"

#include <cmath>

#include "dct/forward_dct.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/perceptual/averaging.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::perceptual::HWY_NAMESPACE {

// Added to luma, it makes a pixel's weight. Even black counts for something.
constexpr int kToWeight = (128 + 30) << dct::kFractionBits;

#if HWY_TARGET == HWY_SCALAR
using plain::average_by_brightness;
#else
using namespace simd::HWY_NAMESPACE;

// Division and conversion are exactly rounded, so every target gives the same bits.
void average_by_brightness(const RowsToAverage& shared_rows) {
  const RowsToAverage rows = shared_rows;  // cannot alias the samples
  const hn::ScalableTag<float> floats;
  const hn::Rebind<std::int16_t, decltype(kI32)> narrow;
  for (int x = 0; x < rows.width; x += kShorts / 2) {
    const auto load = [&](const std::int16_t* row)
                          HWY_ATTR { return hn::LoadU(kI16, row + 2 * x); };
    const I16 upper = hn::Add(load(rows.luma[0]), hn::Set(kI16, kToWeight));
    const I16 lower = hn::Add(load(rows.luma[1]), hn::Set(kI16, kToWeight));
    const auto total = hn::ConvertTo(floats, sum_products(hn::Add(upper, lower), hn::Set(kI16, 1)));
    const auto share = hn::Div(hn::Set(floats, 1), total);
    for (int c = 0; c < 2; ++c) {
      const I32 sum = hn::Add(sum_products(upper, load(rows.chroma[c][0])),
                              sum_products(lower, load(rows.chroma[c][1])));
      const I32 mean = hn::NearestInt(hn::Mul(hn::ConvertTo(floats, sum), share));
      hn::StoreU(hn::DemoteTo(narrow, mean), narrow, rows.out[c] + x);
    }
  }
}

#endif
}  // namespace huffjpeg::perceptual::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::perceptual {

void plain::average_by_brightness(const RowsToAverage& rows) {
  for (int c = 0; c < 2; ++c) {
    for (int x = 0; x < rows.width; ++x) {
      int sum = 0;
      int total = 0;
      for (int i = 0; i < 4; ++i) {
        const int weight = rows.luma[i / 2][2 * x + i % 2] + HWY_NAMESPACE::kToWeight;
        sum += weight * rows.chroma[c][i / 2][2 * x + i % 2];
        total += weight;
      }
      const float share = 1 / static_cast<float>(total);
      rows.out[c][x] = static_cast<std::int16_t>(std::lrint(static_cast<float>(sum) * share));
    }
  }
}

HWY_EXPORT(average_by_brightness);
void average_by_brightness(const RowsToAverage& rows) {
  HWY_DYNAMIC_DISPATCH(average_by_brightness)(rows);
}

}  // namespace huffjpeg::perceptual
#endif
