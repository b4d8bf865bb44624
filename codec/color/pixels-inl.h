// Loading, converting and storing a vector's worth of pixels in any of the color formats.
#if defined(HUFFJPEG_CODEC_PIXELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_CODEC_PIXELS_INL_H
#undef HUFFJPEG_CODEC_PIXELS_INL_H
#else
#define HUFFJPEG_CODEC_PIXELS_INL_H
#endif

#include <array>
#include <cstdint>

#include "codec/color/to_pixels.h"
#include "codec/simd/vectors-inl.h"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

// A pixel's first three bytes, in the order of memory.
struct Channels {
  U8 first;
  U8 green;
  U8 third;
};

// Cb and Cr, less 128, of as many pixels as a vector has 16-bit lanes.
struct Chroma {
  static HWY_INLINE Chroma load(const std::uint8_t* cb, const std::uint8_t* cr) {
    const auto widened = [](const std::uint8_t* levels) HWY_ATTR {
      return hn::PromoteTo(kI16, hn::LoadU(hn::Half<decltype(kU8)>(), levels));
    };
#if HWY_ARCH_X86
    const I16 both = hn::Or(widened(cb), hn::ShiftLeft<8>(widened(cr)));
    return {hn::Xor(both, hn::BitCast(kI16, hn::Set(kU8, 128)))};
#else
    return {hn::Sub(widened(cb), hn::Set(kI16, 128)), hn::Sub(widened(cr), hn::Set(kI16, 128))};
#endif
  }

  // Of the first or the second half of each quad, as widen_lower() and widen_upper() take them.
  template <bool kUpper>
  static HWY_INLINE Chroma of_half(U8 cb, U8 cr) {
#if HWY_ARCH_X86
    const U8 both = kUpper ? hn::InterleaveUpper(kU8, cb, cr) : hn::InterleaveLower(kU8, cb, cr);
    return {hn::BitCast(kI16, hn::Xor(both, hn::Set(kU8, 128)))};
#else
    const I16 middle = hn::Set(kI16, 128);
    return {hn::Sub(kUpper ? widen_upper(cb) : widen_lower(cb), middle),
            hn::Sub(kUpper ? widen_upper(cr) : widen_lower(cr), middle)};
#endif
  }

  // The weights are 0 to 127.
  HWY_INLINE I16 weigh(int of_cb, int of_cr) const {
    const auto all = [](int v) HWY_ATTR { return hn::Set(kI16, static_cast<std::int16_t>(v)); };
#if HWY_ARCH_X86
    return sum_byte_products(all(256 * of_cr + of_cb), side_by_side);
#else
    if (of_cb == 0 || of_cr == 0) return hn::Mul(of_cb == 0 ? cr : cb, all(of_cb + of_cr));
    return hn::Add(hn::Mul(cb, all(of_cb)), hn::Mul(cr, all(of_cr)));
#endif
  }

#if HWY_ARCH_X86
  I16 side_by_side;
#else
  I16 cb;
  I16 cr;
#endif
};

// R, G and B, not yet clamped, with no sum that needs more than 16 bits.
//
// Rounding red's and blue's weights to a multiple of 4 changes none of their 256 results. Green's
// are halved and then split in two bytes. None of its 65536 sums is a tie, so it may round upwards
// and be subtracted.
HWY_INLINE std::array<I16, 3> rgb_of(I16 luma, const Chroma& chroma) {
  const auto times = [](I16 v, int fraction) HWY_ATTR {
    return hn::MulFixedPoint15(v, hn::Set(kI16, static_cast<std::int16_t>(fraction)));
  };
  constexpr int kCb = -kCbInGreen / 2;
  constexpr int kCr = -kCrInGreen / 2;
  const I16 green = hn::Add(chroma.weigh(kCb / 256, kCr / 256),
                            hn::ShiftRight<8>(chroma.weigh(kCb % 256, kCr % 256)));
  return {hn::Add(luma, times(chroma.weigh(0, 2), (kCrInRed + 2) / 4)),
          hn::Sub(luma, times(green, 256)),
          hn::Add(luma, times(chroma.weigh(2, 0), (kCbInBlue + 2) / 4))};
}

// The same for a vector each of Y, Cb and Cr, and clamped.
HWY_INLINE Channels rgb_of(const Channels& c) {
#if HWY_ARCH_ARM_A64  // widens as it multiplies, shifts or adds
  const int8x16_t cb = vreinterpretq_s8_u8(veorq_u8(c.green.raw, vdupq_n_u8(128)));
  const int8x16_t cr = vreinterpretq_s8_u8(veorq_u8(c.third.raw, vdupq_n_u8(128)));
  const auto with_luma = [&](int16x8_t lower, int16x8_t upper) HWY_ATTR {
    return pack(
        I16{vreinterpretq_s16_u16(
            vaddw_u8(vreinterpretq_u16_s16(lower), vget_low_u8(c.first.raw)))},
        I16{vreinterpretq_s16_u16(vaddw_high_u8(vreinterpretq_u16_s16(upper), c.first.raw))});
  };
  const auto red_or_blue = [&](int8x16_t chroma, int weight) HWY_ATTR {
    const auto fraction = static_cast<std::int16_t>((weight + 2) / 4);
    return with_luma(vqrdmulhq_n_s16(vshll_n_s8(vget_low_s8(chroma), 1), fraction),
                     vqrdmulhq_n_s16(vshll_high_n_s8(chroma, 1), fraction));
  };
  const auto weigh = [&](int of_cb, int of_cr) HWY_ATTR {
    const int8x16_t b = vdupq_n_s8(static_cast<std::int8_t>(of_cb));
    const int8x16_t r = vdupq_n_s8(static_cast<std::int8_t>(of_cr));
    return std::array{
        vmlal_s8(vmull_s8(vget_low_s8(cb), vget_low_s8(b)), vget_low_s8(cr), vget_low_s8(r)),
        vmlal_high_s8(vmull_high_s8(cb, b), cr, r)};
  };
  const auto high = weigh(kCbInGreen / 2 / 256, kCrInGreen / 2 / 256);
  const auto low = weigh(kCbInGreen / 2 % 256, kCrInGreen / 2 % 256);
  const auto green = [&](int half) HWY_ATTR {
    return vrshrq_n_s16(vsraq_n_s16(high[half], low[half], 8), 7);
  };
  return {red_or_blue(cr, kCrInRed), with_luma(green(0), green(1)), red_or_blue(cb, kCbInBlue)};
#else
  const auto lower = rgb_of(widen_lower(c.first), Chroma::of_half<false>(c.green, c.third));
  const auto upper = rgb_of(widen_upper(c.first), Chroma::of_half<true>(c.green, c.third));
  return {pack(lower[0], upper[0]), pack(lower[1], upper[1]), pack(lower[2], upper[2])};
#endif
}

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3_DL

// VBMI moves any byte anywhere, which takes 6 instructions where quads take about 20. Byte i
// of the 192 that come out is byte kSource(i) of those that go in.
template <int (*kSource)(int)>
HWY_INLINE std::array<U8, 3> permute_192(U8 a, U8 b, U8 c) {
  alignas(64) static constexpr auto kIndexes = [] {
    std::array<std::uint8_t, 192> indexes{};
    for (int i = 0; i < 192; ++i) indexes[i] = static_cast<std::uint8_t>(kSource(i));
    return indexes;
  }();
  std::array<U8, 3> out;
  for (int i = 0; i < 3; ++i) {
    const __m512i index = hn::Load(kU8, &kIndexes[64 * i]).raw;
    out[i].raw = _mm512_mask_permutexvar_epi8(_mm512_permutex2var_epi8(a.raw, index, b.raw),
                                              _mm512_movepi8_mask(index), index, c.raw);
  }
  return out;
}
constexpr int from_pixels(int i) { return i % 64 * 3 + i / 64; }
constexpr int from_channels(int i) { return i % 3 * 64 + i / 3; }

HWY_INLINE Channels load_triples(const std::uint8_t* pixels) {
  const auto c = permute_192<from_pixels>(hn::LoadU(kU8, pixels), hn::LoadU(kU8, pixels + 64),
                                          hn::LoadU(kU8, pixels + 128));
  return {c[0], c[1], c[2]};
}

HWY_INLINE void store_triples(const Channels& c, std::uint8_t* pixels) {
  const auto bytes = permute_192<from_channels>(c.first, c.green, c.third);
  for (int i = 0; i < 3; ++i) hn::StoreU(bytes[i], kU8, pixels + 64 * i);
}

#elif HWY_TARGET == HWY_AVX2

// Sixteen pixels fill three quads, and byte p of quad k is of channel (k + p) % 3. So each channel
// has each p once: one shuffle a channel puts its bytes there, and blends do the rest.
using QuadBytes = std::array<std::array<std::uint8_t, 16>, 3>;

template <class Byte>
constexpr QuadBytes quad_bytes(const Byte& byte) {
  QuadBytes bytes{};
  for (int i = 0; i < 48; ++i)
    bytes[i / 16][i % 16] = static_cast<std::uint8_t>(byte(i / 16, i % 16));
  return bytes;
}
alignas(16) inline constexpr QuadBytes kThirds = quad_bytes([](int r, int p) {
  return p % 3 == r ? 255 : 0;
});
alignas(16) inline constexpr QuadBytes kPlaceOfPixel = quad_bytes([](int c, int x) {
  return (3 * x + c) % 16;
});
alignas(16) inline constexpr QuadBytes kPixelInPlace = quad_bytes([](int c, int p) {
  return ((c + 15 - p) % 3 * 16 + p) / 3;
});

// Byte p comes from argument p % 3.
HWY_INLINE U8 by_thirds(U8 a, U8 b, U8 c) {
  const auto is = [](int r)
                      HWY_ATTR { return hn::MaskFromVec(hn::LoadDup128(kU8, kThirds[r].data())); };
  return hn::IfThenElse(is(0), a, hn::IfThenElse(is(1), b, c));
}

HWY_INLINE Channels load_triples(const std::uint8_t* pixels) {
  const auto v = load_by_quads<3>(pixels);
  const auto channel = [&](int c) HWY_ATTR {
    return look_up(by_thirds(v[c], v[(c + 2) % 3], v[(c + 1) % 3]),
                   hn::LoadDup128(kU8, kPlaceOfPixel[c].data()));
  };
  return {channel(0), channel(1), channel(2)};
}

HWY_INLINE void store_triples(const Channels& channels, std::uint8_t* pixels) {
  const U8 a = look_up(channels.first, hn::LoadDup128(kU8, kPixelInPlace[0].data()));
  const U8 b = look_up(channels.green, hn::LoadDup128(kU8, kPixelInPlace[1].data()));
  const U8 c = look_up(channels.third, hn::LoadDup128(kU8, kPixelInPlace[2].data()));
  store_by_quads(std::array{by_thirds(a, b, c), by_thirds(b, c, a), by_thirds(c, a, b)}, pixels);
}

#else

HWY_INLINE Channels load_triples(const std::uint8_t* pixels) {
  Channels c;
  hn::LoadInterleaved3(kU8, pixels, c.first, c.green, c.third);
  return c;
}

HWY_INLINE void store_triples(const Channels& c, std::uint8_t* pixels) {
  hn::StoreInterleaved3(c.first, c.green, c.third, kU8, pixels);
}

#endif

template <int kPixelBytes>
HWY_INLINE Channels load_pixels(const std::uint8_t* pixels) {
  Channels c;
  if constexpr (kPixelBytes == 3) {
    c = load_triples(pixels);
  } else {
    U8 alpha;
    hn::LoadInterleaved4(kU8, pixels, c.first, c.green, c.third, alpha);
  }
  return c;
}

template <int kPixelBytes>
HWY_INLINE void store_pixels(const Channels& c, U8 fourth, std::uint8_t* pixels) {
  if constexpr (kPixelBytes == 3) {
    store_triples(c, pixels);
  } else {
    hn::StoreInterleaved4(c.first, c.green, c.third, fourth, kU8, pixels);
  }
}

}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
