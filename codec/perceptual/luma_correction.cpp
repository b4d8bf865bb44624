#include "codec/perceptual/luma_correction.h"

#include <algorithm>
#include <array>

#include "codec/color/formats.h"
#include "codec/color/to_pixels.h"
#include "dct/forward_dct.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/perceptual/luma_correction.cpp"
#include <hwy/foreach_target.h>

#include "codec/color/pixels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::perceptual::HWY_NAMESPACE {

using dct::kOne;

// The weights hold for small errors. A long move also lights up the channels that were dark, and
// would turn a thin red line pink.
constexpr int kLongestMove = 28 * kOne;
static_assert(128 * kOne + kLongestMove <= kMaxCorrectedLuma * kOne);

// Added to a channel's value before it is used as a weight. Near black sRGB is a straight line, so
// light still changes there, and the weight must not fall to 0.
constexpr int kDarkLevels = 8;

// The weight of red's or blue's error is  fixed + by_level * level / gray level. Green has the
// rest.
struct ChannelWeight {
  ChannelWeight(float strength, float share, float in_luma)
      : fixed(static_cast<std::int16_t>((1 - strength) * in_luma * 4096)),
        by_level(static_cast<std::int16_t>(std::clamp(strength * share, 0.0F, 0.48F) * 256)) {}
  std::int16_t fixed;     // out of 4096
  std::int16_t by_level;  // out of 256
};

HWY_INLINE std::array<ChannelWeight, 2> red_and_blue(const CorrectionModel& model) {
  return {{{model.strength, model.red_share, kRedInLuma / 65536.0F},
           {model.strength, model.blue_share, kBlueInLuma / 65536.0F}}};
}

// What Cr adds to red and Cb to blue (T.871 section 7), less the whole 1, out of 32768.
constexpr int kCrInRedPart = (kCrInRed - 65536) / 2;
constexpr int kCbInBluePart = (kCbInBlue - 65536) / 2;

// 4096 over the gray level, for each sixteenth of luma's range.
alignas(16) constexpr std::array<std::uint8_t, 16> kInverseGrays = [] {
  std::array<std::uint8_t, 16> inverses{};
  for (int i = 0; i < 16; ++i) inverses[i] = static_cast<std::uint8_t>(255 / (i + 1));
  return inverses;
}();

#if HWY_TARGET == HWY_SCALAR
using plain::correct_luma;
#else
using namespace huffjpeg::HWY_NAMESPACE;

void correct_luma(const CorrectionRow& shared_row, const CorrectionModel& model) {
  const CorrectionRow row =
      shared_row;  // a copy cannot alias the samples, so it stays in registers
  const auto weights = red_and_blue(model);
  const auto all = [](int value)
                       HWY_ATTR { return hn::Set(kI16, static_cast<std::int16_t>(value)); };
  const auto times = [](I16 a, I16 b) HWY_ATTR { return hn::MulFixedPoint15(a, b); };
  const U8 inverses = hn::LoadDup128(kU8, kInverseGrays.data());
  for (int x = 0; x < row.width; x += kShorts) {
    const I16 luma = hn::Add(hn::LoadU(kI16, row.luma + x), all(128 * kOne));
    const I16 cb = hn::LoadU(kI16, row.cb + x);
    const I16 cr = hn::LoadU(kI16, row.cr + x);
    const auto level_of = [&](I16 added)
                              HWY_ATTR { return times(hn::Add(luma, added), all(32768 / kOne)); };
    const std::array source{
        level_of(hn::Add(cr, times(cr, all(kCrInRedPart)))),
        level_of(hn::Add(times(cb, all(kCbInGreen / 2)), times(cr, all(kCrInGreen / 2)))),
        level_of(hn::Add(cb, times(cb, all(kCbInBluePart))))};

    const I16 gray = level_of(all(0));
    std::array errors = rgb_of(gray, Chroma::load(row.decoded_cb + x, row.decoded_cr + x));
    for (int c = 0; c < 3; ++c)
      errors[c] = hn::Sub(hn::Min(hn::Max(errors[c], all(0)), all(255)), source[c]);

    // The sixteenth is in each lane's upper byte, and 0x80 in the lower one selects zero.
    const auto found = look_up(inverses, hn::BitCast(kU8, hn::Or(luma, all(0x80))));
    const I16 inverse = hn::BitCast(kI16, hn::ShiftRight<1>(hn::BitCast(kU16, found)));
    const auto beyond_green = [&](int c) HWY_ATTR {
      const I16 level = hn::Add(source[c], all(kDarkLevels));
      const I16 weight = hn::Add(times(hn::Mul(level, all(weights[c / 2].by_level)), inverse),
                                 all(weights[c / 2].fixed));
      return times(hn::Add(weight, weight), hn::ShiftLeft<6>(hn::Sub(errors[c], errors[1])));
    };
    const I16 aim = hn::Sub(hn::ShiftLeft<dct::kFractionBits>(hn::Sub(gray, errors[1])),
                            hn::Add(beyond_green(0), beyond_green(2)));
    const I16 held =
        hn::Min(hn::Max(aim, hn::Sub(luma, all(kLongestMove))), hn::Add(luma, all(kLongestMove)));
    hn::StoreU(hn::Sub(held, all(128 * kOne)), kI16, row.luma + x);
  }
}

#endif
}  // namespace huffjpeg::perceptual::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::perceptual {

void plain::correct_luma(const CorrectionRow& row, const CorrectionModel& model) {
  using namespace HWY_NAMESPACE;
  const auto weights = red_and_blue(model);
  const auto times = [](int a, int b) { return (a * b + 16384) >> 15; };
  for (int x = 0; x < row.width; ++x) {
    const int luma = row.luma[x] + 128 * kOne;
    const auto level_of = [&](int added) {
      return (luma + added + kOne / 2) >> dct::kFractionBits;
    };
    const std::array source{
        level_of(row.cr[x] + times(row.cr[x], kCrInRedPart)),
        level_of(times(row.cb[x], kCbInGreen / 2) + times(row.cr[x], kCrInGreen / 2)),
        level_of(row.cb[x] + times(row.cb[x], kCbInBluePart))};

    const auto gray = static_cast<std::uint8_t>(level_of(0));
    std::array<std::uint8_t, 3> decoded{};
    huffjpeg::plain::to_pixels({&gray, row.decoded_cb + x, row.decoded_cr + x}, ColorSpace::ycbcr,
                               1, PixelFormat::rgb, decoded.data());
    const auto error = [&](int c) { return decoded[c] - source[c]; };

    const auto beyond_green = [&](int c) {
      const int weight =
          weights[c / 2].fixed + times((source[c] + kDarkLevels) * weights[c / 2].by_level,
                                       128 * kInverseGrays[luma >> 8]);
      return times(2 * weight, 64 * (error(c) - error(1)));
    };
    const int aim = kOne * (gray - error(1)) - beyond_green(0) - beyond_green(2);
    row.luma[x] = static_cast<std::int16_t>(
        std::clamp(aim, luma - kLongestMove, luma + kLongestMove) - 128 * kOne);
  }
}

void correct_luma(const CorrectionRow& row, const CorrectionModel& model) {
  HUFFJPEG_KERNEL(correct_luma)(row, model);
}

}  // namespace huffjpeg::perceptual
#endif
