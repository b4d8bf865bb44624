#include "codec/perceptual/luma_correction.h"

#include <algorithm>
#include <array>

#include "dct/forward_dct.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/perceptual/luma_correction.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::perceptual::HWY_NAMESPACE {

constexpr int kOne = 1 << dct::kFractionBits;

// The weights hold for small errors. A long move also lights up the channels that were dark, and
// would turn a thin red line pink.
constexpr int kLongestMove = 28 * kOne;
static_assert(128 * kOne + kLongestMove <= kMaxCorrectedLuma * kOne);

// Luma must fall by  cb_error * (cb + cb_cb * u + mixed * v) + cr_error * (cr + mixed * u + cr_cr *
// v), where u and v are Cb and Cr over the pixel's gray level.
struct Terms {
  static constexpr int kRatioBits = 11;  // below the point, in u, v and the brackets

  explicit Terms(const CorrectionModel& model) {
    // T.871 section 7.
    constexpr float kRedByCr = 1.402F;
    constexpr float kBlueByCb = 1.772F;
    constexpr float kGreenByCb = -0.344136F;
    constexpr float kGreenByCr = -0.714136F;
    const float red = model.red_share * kRedByCr;
    const float blue = model.blue_share * kBlueByCb;
    const float green = 1 - model.red_share - model.blue_share;
    const auto fixed = [&](float term, int bits) {
      return dct::saturate16(
          static_cast<int>(model.strength * term * static_cast<float>(1 << bits)));
    };
    cb = fixed(blue + green * kGreenByCb, kRatioBits);
    cr = fixed(red + green * kGreenByCr, kRatioBits);
    cb_cb = fixed(blue * kBlueByCb + green * kGreenByCb * kGreenByCb, 15);
    mixed = fixed(green * kGreenByCb * kGreenByCr, 15);
    cr_cr = fixed(red * kRedByCr + green * kGreenByCr * kGreenByCr, 15);
  }

  std::int16_t cb, cr, cb_cb, mixed, cr_cr;
};

// 4096 over the gray level, for each sixteenth of luma's range. The level counts as 8 higher,
// since light still changes near black, where sRGB is a straight line.
alignas(16) constexpr std::array<std::uint8_t, 16> kInverseGrays = [] {
  std::array<std::uint8_t, 16> inverses{};
  for (int i = 0; i < 16; ++i) inverses[i] = static_cast<std::uint8_t>(255 / (i + 1));
  return inverses;
}();

#if HWY_TARGET == HWY_SCALAR
using plain::correct_luma;
#else
using namespace simd::HWY_NAMESPACE;

void correct_luma(const CorrectionRow& shared_row, const CorrectionModel& model) {
  const CorrectionRow row =
      shared_row;  // a copy cannot alias the samples, so it stays in registers
  const Terms terms(model);
  const auto all = [](int value)
                       HWY_ATTR { return hn::Set(kI16, static_cast<std::int16_t>(value)); };
  const auto times = [](I16 a, I16 b) HWY_ATTR { return hn::MulFixedPoint15(a, b); };
  const U8 inverses = hn::LoadDup128(kU8, kInverseGrays.data());
  for (int x = 0; x < row.width; x += kShorts) {
    const I16 luma = hn::LoadU(kI16, row.luma + x);
    const I16 cb = hn::ShiftLeft<3>(hn::LoadU(kI16, row.cb + x));
    const I16 cr = hn::ShiftLeft<3>(hn::LoadU(kI16, row.cr + x));
    // The sixteenth is in each lane's upper byte, and 0x80 in the lower one selects zero.
    const I16 sixteenth = hn::Or(hn::Add(luma, all(128 * kOne)), all(0x80));
    const auto found = hn::TableLookupBytesOr0(inverses, hn::BitCast(kU8, sixteenth));
    const I16 inverse = hn::BitCast(kI16, hn::ShiftRight<1>(hn::BitCast(kU16, found)));
    const I16 u = times(cb, inverse);
    const I16 v = times(cr, inverse);
    const auto excess = [&](const std::uint8_t* decoded, I16 truth, int own, int by_u,
                            int by_v) HWY_ATTR {
      const I16 level = hn::PromoteTo(kI16, hn::LoadU(hn::Half<decltype(kU8)>(), decoded + x));
      const I16 error = hn::Sub(hn::Sub(hn::ShiftLeft<7>(level), all(128 << 7)), truth);
      return times(error, hn::Add(hn::Add(all(own), times(u, all(by_u))), times(v, all(by_v))));
    };
    const I16 half = hn::Add(excess(row.decoded_cb, cb, terms.cb, terms.cb_cb, terms.mixed),
                             excess(row.decoded_cr, cr, terms.cr, terms.mixed, terms.cr_cr));
    const I16 move = hn::Min(hn::Max(half, all(-kLongestMove / 2)), all(kLongestMove / 2));
    hn::StoreU(hn::Sub(luma, hn::Add(move, move)), kI16, row.luma + x);
  }
}

#endif
}  // namespace huffjpeg::perceptual::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::perceptual {

void plain::correct_luma(const CorrectionRow& row, const CorrectionModel& model) {
  using namespace HWY_NAMESPACE;
  const Terms terms(model);
  const auto times = [](int a, int b) { return (a * b + 16384) >> 15; };
  for (int x = 0; x < row.width; ++x) {
    const int inverse = 128 * kInverseGrays[(row.luma[x] + 128 * kOne) >> 8];
    const int u = times(8 * row.cb[x], inverse);
    const int v = times(8 * row.cr[x], inverse);
    const auto excess = [&](int decoded, int truth, int own, int by_u, int by_v) {
      return times(8 * ((decoded - 128) * kOne - truth), own + times(u, by_u) + times(v, by_v));
    };
    const int move = 2 * (excess(row.decoded_cb[x], row.cb[x], terms.cb, terms.cb_cb, terms.mixed) +
                          excess(row.decoded_cr[x], row.cr[x], terms.cr, terms.mixed, terms.cr_cr));
    row.luma[x] =
        static_cast<std::int16_t>(row.luma[x] - std::clamp(move, -kLongestMove, kLongestMove));
  }
}

HWY_EXPORT(correct_luma);
void correct_luma(const CorrectionRow& row, const CorrectionModel& model) {
  HWY_DYNAMIC_DISPATCH(correct_luma)(row, model);
}

}  // namespace huffjpeg::perceptual
#endif
