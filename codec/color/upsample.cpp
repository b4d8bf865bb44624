#include "codec/color/upsample.h"

#include <array>

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/color/upsample.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::deep_upsample;
using plain::upsample;
#else
using namespace simd::HWY_NAMESPACE;

// With far = near, the two-way filter is the one-way filter times four.
#if HWY_ARCH_ARM_A64

// All is 16 times too large, so that one instruction adds the bias, shifts and narrows.
void double_across(const UpsampleRow& row, std::uint8_t* HWY_RESTRICT out) {
  const std::array biases{vdupq_n_u16(row.filter == Filter::both ? 16 * 8 : 16 * 4),
                          vdupq_n_u16(row.filter == Filter::both ? 16 * 7 : 16 * 8)};
  const uint8x16_t nearer = vdupq_n_u8(16 * 3);
  const auto blend = [&, near = row.near, far = row.far](int x) HWY_ATTR {
    const uint8x16_t a = vld1q_u8(near + x);
    const uint8x16_t b = vld1q_u8(far + x);
    return std::array{vmlal_u8(vshll_n_u8(vget_low_u8(b), 4), vget_low_u8(a), vget_low_u8(nearer)),
                      vmlal_high_u8(vshll_high_n_u8(b, 4), a, nearer)};
  };
  for (int x = 0, width = row.width; x < width; x += kBytes) {
    const auto center = blend(x);
    const auto outputs = [&](int odd) HWY_ATTR {
      const auto side = blend(x - 1 + 2 * odd);
      const uint8x8_t lower = vaddhn_u16(vmlaq_n_u16(side[0], center[0], 3), biases[odd]);
      return U8{vaddhn_high_u16(lower, vmlaq_n_u16(side[1], center[1], 3), biases[odd])};
    };
    hn::StoreInterleaved2(outputs(0), outputs(1), kU8, out + 2 * x);
  }
}

#else

// For each even byte a and the next one b: a * first + b * second.
HWY_INLINE I16 weigh_bytes(const std::uint8_t* bytes, int first, int second) {
  const I16 both = hn::BitCast(kI16, hn::LoadU(kU8, bytes));
#if HWY_ARCH_X86
  return sum_byte_products(both, hn::Set(kI16, static_cast<std::int16_t>(256 * second + first)));
#else
  const I16 a = hn::And(both, hn::Set(kI16, 255));
  const I16 b = hn::BitCast(kI16, hn::ShiftRight<8>(hn::BitCast(kU16, both)));
  return hn::Add(hn::Mul(a, hn::Set(kI16, static_cast<std::int16_t>(first))),
                 hn::Mul(b, hn::Set(kI16, static_cast<std::int16_t>(second))));
#endif
}

// A 16-bit lane holds two samples, which make four outputs: two from the lane itself, and one each
// from the lanes that start a sample earlier and later.
void double_across(const UpsampleRow& row, std::uint8_t* HWY_RESTRICT out) {
  const I16 even_bias = hn::Set(kI16, row.filter == Filter::both ? 8 : 4);
  const I16 odd_bias = hn::Set(kI16, row.filter == Filter::both ? 7 : 8);
  const std::uint8_t* const near = row.near;
  const std::uint8_t* const far = row.far;
  const auto blend = [&](int x, int left, int right, I16 bias) HWY_ATTR {
    return hn::Add(hn::Add(weigh_bytes(near + x, 3 * left, 3 * right), bias),
                   weigh_bytes(far + x, left, right));
  };
  const auto two_outputs = [&](int x) HWY_ATTR {
    const I16 even = blend(x - 1, 1, 3, even_bias);
    const I16 odd = blend(x, 3, 1, odd_bias);
    return hn::OrAnd(hn::ShiftRight<4>(even), hn::ShiftLeft<4>(odd), hn::Set(kI16, -256));
  };
  for (int x = 0, width = row.width; x < width; x += kBytes) {
    store_in_turn(two_outputs(x), two_outputs(x + 1), out + 2 * x);
  }
}

#endif

// Two means make (3 * near + far + 1) / 4 if the inner one rounds up and the outer one down, and
// (3 * near + far + 2) / 4 the other way around. A mean of complements rounds down.
void double_down(const UpsampleRow& row, std::uint8_t* HWY_RESTRICT out) {
  const U8 flip = hn::Set(kU8, row.odd_row ? 255 : 0);
  for (int x = 0; x < row.width; x += kBytes) {
    const U8 near = hn::Xor(hn::LoadU(kU8, row.near + x), flip);
    const U8 inner = hn::AverageRound(near, hn::Xor(hn::LoadU(kU8, row.far + x), flip));
    hn::StoreU(hn::Xor(hn::AverageRound(hn::Not(near), hn::Not(inner)), hn::Not(flip)), kU8,
               out + x);
  }
}

// Each sample is widened to as many bytes as it is to fill.
template <class Wide>
void repeat(const UpsampleRow& row, std::uint8_t* HWY_RESTRICT out) {
  const hn::ScalableTag<Wide> wide;
  const hn::Rebind<std::uint8_t, decltype(wide)> narrow;
  for (int x = 0; x < row.width; x += kBytes / sizeof(Wide)) {
    auto v = hn::PromoteTo(wide, hn::LoadU(narrow, row.near + x));
    v = hn::Or(v, hn::ShiftLeft<8>(v));
    if constexpr (sizeof(Wide) == 4) v = hn::Or(v, hn::ShiftLeft<16>(v));
    hn::StoreU(hn::BitCast(kU8, v), kU8, out + sizeof(Wide) * x);
  }
}

void upsample(const UpsampleRow& row, std::uint8_t* out) {
  if (row.filter == Filter::across || row.filter == Filter::both) {
    double_across(row, out);
  } else if (row.filter == Filter::down) {
    double_down(row, out);
  } else if (row.ratio_across == 2) {
    repeat<std::uint16_t>(row, out);
  } else if (row.ratio_across == 4) {
    repeat<std::uint32_t>(row, out);
  } else {
    plain::upsample(row, out);
  }
}

// Only samples of up to 12 bits are blended, so the sums fit 16.
void deep_upsample(const DeepUpsampleRow& row, std::uint16_t* out) {
  const bool is_both = row.filter == Filter::both;
  if (row.filter != Filter::across && !is_both) return plain::deep_upsample(row, out);
  const auto thrice = [](U16 v) HWY_ATTR { return hn::Add(hn::Add(v, v), v); };
  const auto blend = [&, near = row.near, far = row.far](int x) HWY_ATTR {
    return hn::Add(thrice(hn::LoadU(kU16, near + x)), hn::LoadU(kU16, far + x));
  };
  for (int x = 0, width = row.width; x < width; x += kShorts) {
    const U16 center = thrice(blend(x));
    const U16 even = hn::Add(hn::Add(center, blend(x - 1)), hn::Set(kU16, is_both ? 8 : 4));
    const U16 odd = hn::Add(hn::Add(center, blend(x + 1)), hn::Set(kU16, is_both ? 7 : 8));
    hn::StoreInterleaved2(hn::ShiftRight<4>(even), hn::ShiftRight<4>(odd), kU16, out + 2 * x);
  }
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

Filter choose_filter(int ratio_across, int ratio_down, int width) {
  if (ratio_across == 1 && ratio_down == 2) return Filter::down;
  if (ratio_across == 2 && ratio_down <= 2 && width > 2) {
    return ratio_down == 2 ? Filter::both : Filter::across;
  }
  return ratio_across == 1 ? Filter::none : Filter::repeat;
}

namespace {

template <class Sample>
void upsample_plainly(const BasicUpsampleRow<Sample>& row, Sample* out) {
  const auto blend = [&](int x) { return 3 * row.near[x] + row.far[x]; };
  for (int x = 0; x < row.width; ++x) {
    for (int i = 0; i < row.ratio_across; ++i) {
      const int side = i == 0 ? x - 1 : x + 1;
      int value = row.near[x];
      if (row.filter == Filter::across) value = (3 * value + row.near[side] + 1 + i) >> 2;
      if (row.filter == Filter::down) value = (blend(x) + (row.odd_row ? 2 : 1)) >> 2;
      if (row.filter == Filter::both) value = (3 * blend(x) + blend(side) + 8 - i) >> 4;
      *out++ = static_cast<Sample>(value);
    }
  }
}

}  // namespace

void plain::upsample(const UpsampleRow& row, std::uint8_t* out) { upsample_plainly(row, out); }

void plain::deep_upsample(const DeepUpsampleRow& row, std::uint16_t* out) {
  upsample_plainly(row, out);
}

void deep_upsample(const DeepUpsampleRow& row, std::uint16_t* out) {
  HUFFJPEG_KERNEL(deep_upsample)(row, out);
}

void upsample(const UpsampleRow& row, std::uint8_t* out) { HUFFJPEG_KERNEL(upsample)(row, out); }

}  // namespace huffjpeg
#endif
