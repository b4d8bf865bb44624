#include "codec/color/to_samples.h"

#include <algorithm>
#include <cassert>
#include <cstring>

#include "codec/color/formats.h"
#include "huffman/compiler.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/color/to_samples.cpp"
#include <hwy/foreach_target.h>

#include "codec/color/pixels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::to_samples;
#else

// Converts kBytes pixels of each row. Seen as 16-bit lanes, a channel holds an even and an odd
// pixel in each lane, so widening takes no shuffle, and the neighbors to be averaged share a lane.
template <int kPixelBytes, int kAcross, int kDown, bool kWhole>
class SampleConverter {
 public:
  HWY_INLINE explicit SampleConverter(const SampleRows& rows)
      : luma_(rows.luma), swapped_(blue_comes_first(rows.format)) {
    chroma_ = swapped_ ? std::array{rows.cb, rows.cr} : std::array{rows.cr, rows.cb};
    if (swapped_) std::swap(in_luma_[0], in_luma_[1]);
    if (swapped_) std::swap(out_of_chroma_[0], out_of_chroma_[1]);
  }

  HWY_INLINE void operator()(const std::array<const std::uint8_t*, 2>& pixels, int x) const {
    std::array<Sample, 2> sums{};  // of the even and of the odd pixels
    HWY_UNROLL(2)
    for (int y = 0; y < kDown; ++y) {
      const Channels channels = load_pixels<kPixelBytes>(pixels[y]);
      const std::array<Sample, 2> pair = {convert<0>(channels), convert<1>(channels)};
      store_in_turn(pair[0].luma, pair[1].luma, luma_[y] + x);
      for (int i = 0; i < 4; ++i) {
        I16& sum = sums[i / 2].chroma[i % 2];
        sum = y == 0 ? pair[i / 2].chroma[i % 2] : hn::Add(sum, pair[i / 2].chroma[i % 2]);
      }
    }
    for (int c = 0; c < 2; ++c) {
      if constexpr (kAcross == 2) {
        hn::StoreU(average(hn::Add(sums[0].chroma[c], sums[1].chroma[c]), c), kI16,
                   chroma_[c] + x / 2);
      } else {
        store_in_turn(average(sums[0].chroma[c], c), average(sums[1].chroma[c], c), chroma_[c] + x);
      }
    }
  }

 private:
  struct Sample {
    I16 luma;
    // From the first and from the third channel. Unless it is whole, that channel's excess over
    // luma.
    std::array<I16, 2> chroma;
  };

  HWY_INLINE I16 average(I16 sum, int c) const {
    if constexpr (kWhole) {
      constexpr int kShift = kAcross * kDown / 2;
      const I16 bias = hn::BitCast(kI16, hn::Set(kI32, (kDown << 16) + kDown - 1));
      return hn::ShiftLeft<4>(kShift == 0 ? sum : hn::ShiftRight<kShift>(hn::Add(sum, bias)));
    } else {
      const int scale = (c == 0) == swapped_ ? kCbScale : kCrScale;
      return hn::MulFixedPoint15(sum, hn::Set(kI16, static_cast<std::int16_t>(scale)));
    }
  }

  template <int kOdd>
  HWY_INLINE Sample convert(const Channels& channels) const {
    return kWhole ? convert_to_levels<kOdd>(channels) : convert_finely<kOdd>(channels);
  }

  // The weights add up to 1 or to 0, so two channels' excesses over green say it all.
  template <int kOdd>
  HWY_INLINE Sample convert_to_levels(const Channels& channels) const {
    const auto widen = [](U8 channel) HWY_ATTR {
      const U16 both = hn::BitCast(kU16, channel);
      return hn::BitCast(kI16,
                         kOdd == 1 ? hn::ShiftRight<8>(both) : hn::And(both, hn::Set(kU16, 255)));
    };
    const I16 green = widen(channels.green);
    const I16 first = hn::Sub(widen(channels.first), green);
    const I16 third = hn::Sub(widen(channels.third), green);
    const auto pairs = pair_up(first, third);
    const I32 bias = hn::Set(kI32, 32768 - (128 << 16));
    const I16 luma = hn::Add(green, pack_shifted<16>(weigh_pairs(pairs[0], in_luma_, bias),
                                                     weigh_pairs(pairs[1], in_luma_, bias)));
    // This rounds down twice, in MulHigh and in the shift, which equals the twin's one rounding.
    const auto chroma = [](I16 own, I16 other, I16 weight) HWY_ATTR {
      return hn::ShiftRight<1>(hn::Sub(own, hn::MulHigh(other, weight)));
    };
    return {hn::ShiftLeft<4>(luma),
            {chroma(first, third, out_of_chroma_[0]), chroma(third, first, out_of_chroma_[1])}};
  }

  template <int kOdd>
  HWY_INLINE Sample convert_finely(const Channels& channels) const {
    const auto widen = [](U8 channel) HWY_ATTR {
      const U16 both = hn::BitCast(kU16, channel);
      return kOdd == 1 ? hn::And(both, hn::Set(kU16, 0xFF00)) : hn::ShiftLeft<8>(both);
    };
    const auto weigh = [](U16 channel, int weight) HWY_ATTR {
      return hn::MulHigh(channel, hn::Set(kU16, static_cast<std::uint16_t>(weight)));
    };
    const auto narrow = [](U16 v) HWY_ATTR { return hn::BitCast(kI16, hn::ShiftRight<4>(v)); };
    const U16 first = widen(channels.first);
    const U16 third = widen(channels.third);
    const U16 green =
        hn::Add(weigh(widen(channels.green), kGreenInLuma), hn::Set(kU16, kLumaRounding));
    const I16 luma = narrow(hn::Add(hn::Add(weigh(first, swapped_ ? kBlueInLuma : kRedInLuma),
                                            weigh(third, swapped_ ? kRedInLuma : kBlueInLuma)),
                                    green));
    return {hn::Sub(luma, hn::Set(kI16, kCenter)),
            {hn::Sub(narrow(first), luma), hn::Sub(narrow(third), luma)}};
  }

  std::array<std::int16_t*, 2> luma_;
  std::array<std::int16_t*, 2> chroma_{};     // made from the first and from the third channel
  Weights in_luma_{kRedInLuma, kBlueInLuma};  // of the first and the third channel
  std::array<I16, 2> out_of_chroma_{hn::Set(kI16, 2 * kBlueOutOfCr),
                                    hn::Set(kI16, 2 * kRedOutOfCb)};
  bool swapped_;
};

// Feeds `convert` whole vectors of pixels: from the image while it has them, then from a copy in
// which the last pixel repeats.
template <int kPixelBytes, int kDown, class Convert>
HWY_INLINE void for_each_vector(const SampleRows& rows, const Convert convert) {
  const std::array<const std::uint8_t*, 2> pixels = {rows.pixels[0], rows.pixels[kDown - 1]};
  const int width = rows.width;
  const std::size_t ahead = rows.next_rows;
  int x = 0;
  for (; x + kBytes <= width; x += kBytes) {
    for (int y = 0; y < kDown; ++y) {
      for (int line = 0; line < kBytes * kPixelBytes; line += 64)
        prefetch(pixels[y] + x * kPixelBytes, ahead + line);
    }
    convert({pixels[0] + x * kPixelBytes, pixels[1] + x * kPixelBytes}, x);
  }
  for (; x < rows.padded_width; x += kBytes) {
    std::array<std::array<std::uint8_t, kBytes * kPixelBytes>, 2> tail{};
    const int real = std::max(0, width - x);
    for (int y = 0; y < kDown; ++y) {
      std::memcpy(tail[y].data(), pixels[y] + (width - real) * kPixelBytes, real * kPixelBytes);
      for (int i = real; i < std::min(kBytes, rows.padded_width - x); ++i) {
        std::memcpy(&tail[y][i * kPixelBytes], pixels[y] + (width - 1) * kPixelBytes, kPixelBytes);
      }
    }
    convert({tail[0].data(), tail[1].data()}, x);
  }
}

template <int kPixelBytes>
void convert_color(const SampleRows& rows) {
  if (!rows.whole_levels) {
    for_each_vector<kPixelBytes, 1>(rows, SampleConverter<kPixelBytes, 1, 1, false>(rows));
  } else if (rows.sampling.vertical == 2) {
    for_each_vector<kPixelBytes, 2>(rows, SampleConverter<kPixelBytes, 2, 2, true>(rows));
  } else if (rows.sampling.horizontal == 2) {
    for_each_vector<kPixelBytes, 1>(rows, SampleConverter<kPixelBytes, 2, 1, true>(rows));
  } else {
    for_each_vector<kPixelBytes, 1>(rows, SampleConverter<kPixelBytes, 1, 1, true>(rows));
  }
}

void convert_gray(const SampleRows& rows) {
  std::int16_t* luma = rows.luma[0];
  for_each_vector<1, 1>(
      rows, [=](const std::array<const std::uint8_t*, 2>& pixels, int x) HWY_ATTR {
        for (const int i : {0, kShorts}) {
          const I16 gray = hn::PromoteTo(kI16, hn::LoadU(hn::Half<decltype(kU8)>(), pixels[0] + i));
          hn::StoreU(hn::Sub(hn::ShiftLeft<4>(gray), hn::Set(kI16, kCenter)), kI16, luma + x + i);
        }
      });
}

void to_samples(const SampleRows& rows) {
  const int pixel_bytes = bytes_per_pixel(rows.format);
  if (pixel_bytes == 1) convert_gray(rows);
  if (pixel_bytes == 3) convert_color<3>(rows);
  if (pixel_bytes == 4) convert_color<4>(rows);
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

void plain::to_samples(const SampleRows& rows) {
  const int across = rows.sampling.horizontal;
  const int down = rows.sampling.vertical;
  const bool gray = rows.format == PixelFormat::gray;
  const int red_at = blue_comes_first(rows.format) ? 2 : 0;
  const int count = across * down;
  for (int left = 0; left < rows.padded_width; left += across) {
    int cb = 0;
    int cr = 0;
    for (int i = 0; i < count; ++i) {
      const int x = left + i % across;
      const std::uint8_t* pixel =
          rows.pixels[i / across] + std::min(x, rows.width - 1) * bytes_per_pixel(rows.format);
      const int red = pixel[red_at];
      const int green = pixel[gray ? 0 : 1];
      const int blue = pixel[gray ? 0 : 2 - red_at];
      int luma = 0;
      if (rows.whole_levels) {
        luma = 16 * ((red * kRedInLuma + green * kGreenInLuma + blue * kBlueInLuma + 32768) >> 16);
        cb += (32768 * (blue - green) - kRedOutOfCb * (red - green) + 32767) >> 16;
        cr += (32768 * (red - green) - kBlueOutOfCr * (blue - green) + 32767) >> 16;
      } else {
        luma = ((red * kRedInLuma >> 8) + (green * kGreenInLuma >> 8) + (blue * kBlueInLuma >> 8) +
                kLumaRounding) >>
               4;
        cb = 16 * blue - luma;
        cr = 16 * red - luma;
      }
      rows.luma[i / across][x] = static_cast<std::int16_t>(luma - kCenter);
    }
    if (gray) continue;
    const int column = left / across;
    const auto average = [&](int sum, int scale) {
      // Halves go down and up in turn, so that whole levels have no drift.
      const int bias = count == 1 ? 0 : down - 1 + column % 2;
      return static_cast<std::int16_t>(rows.whole_levels ? 16 * ((sum + bias) >> count / 2)
                                                         : (sum * scale + 16384) >> 15);
    };
    rows.cb[column] = average(cb, kCbScale);
    rows.cr[column] = average(cr, kCrScale);
  }
}

void to_samples(const SampleRows& rows) {
  assert(rows.whole_levels || rows.sampling.horizontal == 1);
  HUFFJPEG_KERNEL(to_samples)(rows);
}

}  // namespace huffjpeg
#endif
