#include "codec/perceptual/luma_correction.h"

#include <algorithm>

#include "dct/forward_dct.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/perceptual/luma_correction.cpp"
#include <hwy/foreach_target.h>

#include "codec/perceptual/floats-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::perceptual::HWY_NAMESPACE {

constexpr int kOne = 1 << dct::kFractionBits;

// The weights hold for small errors. A long move also lights up the channels that were dark, and
// would turn a thin red line pink.
constexpr int kLongestMove = 28 * kOne;
static_assert(128 * kOne + kLongestMove <= kMaxCorrectedLuma * kOne);

// How far luma must fall, for one pixel or a vector of them. `number` makes a constant.
template <class Number, class Make>
HWY_INLINE Number excess_luma(Number luma, Number cb, Number cr, Number cb_error, Number cr_error,
                              const CorrectionModel& model, const Make& number) {
  // T.871 section 7.
  const Number red_by_cr = number(1.402F);
  const Number blue_by_cb = number(1.772F);
  const Number green_by_cb = number(-0.344136F);
  const Number green_by_cr = number(-0.714136F);
  // Light still changes near black, where sRGB is a straight line.
  const Number gray = luma + number((128 + 8) * kOne);
  const Number red = number(model.red_share) * (gray + red_by_cr * cr);
  const Number blue = number(model.blue_share) * (gray + blue_by_cb * cb);
  const Number green =
      number(1 - model.red_share - model.blue_share) * (gray + green_by_cb * cb + green_by_cr * cr);
  const Number light = cb_error * (blue * blue_by_cb + green * green_by_cb) +
                       cr_error * (red * red_by_cr + green * green_by_cr);
  return number(model.strength) * light / (red + green + blue);
}

#if HWY_TARGET == HWY_SCALAR
using plain::correct_luma;
#else

void correct_luma(const CorrectionRow& shared_row, const CorrectionModel& shared_model) {
  const CorrectionRow row =
      shared_row;  // copies cannot alias the samples, so they stay in registers
  const CorrectionModel model = shared_model;
  const I32 center = hn::Set(kI32, 128);
  const I32 limit = hn::Set(kI32, kLongestMove);
  for (int x = 0; x < row.width; x += kFloats) {
    const I32 luma = load_widened(row.luma + x);
    const I32 cb = load_widened(row.cb + x);
    const I32 cr = load_widened(row.cr + x);
    const auto error = [&](const std::uint8_t* decoded, I32 truth) HWY_ATTR {
      return to_floats(hn::ShiftLeft<dct::kFractionBits>(load_widened(decoded + x) - center) -
                       truth);
    };
    const F32 excess = excess_luma(to_floats(luma), to_floats(cb), to_floats(cr),
                                   error(row.decoded_cb, cb), error(row.decoded_cr, cr), model,
                                   [](float value) HWY_ATTR { return all(value); });
    store_narrowed(luma - hn::Min(hn::Max(to_ints(excess), hn::Neg(limit)), limit), row.luma + x);
  }
}

#endif
}  // namespace huffjpeg::perceptual::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::perceptual {

void plain::correct_luma(const CorrectionRow& row, const CorrectionModel& model) {
  using HWY_NAMESPACE::kLongestMove;
  using HWY_NAMESPACE::kOne;
  const auto real = [](auto value) { return static_cast<float>(value); };
  for (int x = 0; x < row.width; ++x) {
    const float excess =
        HWY_NAMESPACE::excess_luma(real(row.luma[x]), real(row.cb[x]), real(row.cr[x]),
                                   real((row.decoded_cb[x] - 128) * kOne - row.cb[x]),
                                   real((row.decoded_cr[x] - 128) * kOne - row.cr[x]), model, real);
    const int move = std::clamp(static_cast<int>(excess), -kLongestMove, kLongestMove);
    row.luma[x] = static_cast<std::int16_t>(row.luma[x] - move);
  }
}

HWY_EXPORT(correct_luma);
void correct_luma(const CorrectionRow& row, const CorrectionModel& model) {
  HWY_DYNAMIC_DISPATCH(correct_luma)(row, model);
}

}  // namespace huffjpeg::perceptual
#endif
