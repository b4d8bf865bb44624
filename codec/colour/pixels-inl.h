// Loading and storing a vector's worth of pixels in any of the colour formats.
#if defined(HUFFJPEG_CODEC_PIXELS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFJPEG_CODEC_PIXELS_INL_H
#undef HUFFJPEG_CODEC_PIXELS_INL_H
#else
#define HUFFJPEG_CODEC_PIXELS_INL_H
#endif

#include <cstdint>

#include "dct/simd-inl.h"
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

template <int kPixelBytes>
HWY_INLINE Channels load_pixels(const std::uint8_t* pixels) {
  Channels c;
  if constexpr (kPixelBytes == 3) {
    hn::LoadInterleaved3(kU8, pixels, c.first, c.green, c.third);
  } else {
    U8 alpha;
    hn::LoadInterleaved4(kU8, pixels, c.first, c.green, c.third, alpha);
  }
  return c;
}

template <int kPixelBytes>
HWY_INLINE void store_pixels(const Channels& c, std::uint8_t* pixels) {
  if constexpr (kPixelBytes == 3) {
    hn::StoreInterleaved3(c.first, c.green, c.third, kU8, pixels);
  } else {
    hn::StoreInterleaved4(c.first, c.green, c.third, hn::Set(kU8, 255), kU8, pixels);
  }
}

}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
