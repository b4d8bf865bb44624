#include "codec/color/split.h"

#include <algorithm>

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/color/split.cpp"
#include <hwy/foreach_target.h>

#include "codec/color/pixels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::split_channels;
#else

void split_channels(const std::uint8_t* pixels, int pixel_bytes, int width, ChannelRows out) {
  if (pixel_bytes == 1) return void(std::copy_n(pixels, width, out[0]));
  if (pixel_bytes < 3 || width < kBytes)
    return plain::split_channels(pixels, pixel_bytes, width, out);
  for (int next = 0; next < width; next += kBytes) {
    const int x = std::min(next, width - kBytes);  // the last vector overlaps the one before
    Channels c;
    if (pixel_bytes == 3) {
      c = load_triples(pixels + 3 * x);
    } else {
      U8 fourth;
      hn::LoadInterleaved4(kU8, pixels + 4 * x, c.first, c.green, c.third, fourth);
      hn::StoreU(fourth, kU8, out[3] + x);
    }
    hn::StoreU(c.first, kU8, out[0] + x);
    hn::StoreU(c.green, kU8, out[1] + x);
    hn::StoreU(c.third, kU8, out[2] + x);
  }
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

void plain::split_channels(const std::uint8_t* pixels, int pixel_bytes, int width,
                           ChannelRows out) {
  for (int c = 0; c < pixel_bytes; ++c) {
    for (int x = 0; x < width; ++x) out[c][x] = pixels[pixel_bytes * x + c];
  }
}

void split_channels(const std::uint8_t* pixels, int pixel_bytes, int width, ChannelRows out) {
  HUFFJPEG_KERNEL(split_channels)(pixels, pixel_bytes, width, out);
}

}  // namespace huffjpeg
#endif
