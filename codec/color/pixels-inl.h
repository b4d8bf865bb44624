// Loading and storing a vector's worth of pixels in any of the color formats.
#if defined(HUFFJPEG_CODEC_PIXELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_CODEC_PIXELS_INL_H
#undef HUFFJPEG_CODEC_PIXELS_INL_H
#else
#define HUFFJPEG_CODEC_PIXELS_INL_H
#endif

#include <array>
#include <cstdint>

#include "codec/simd/vectors-inl.h"
#include "huffjpeg/image.h"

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
