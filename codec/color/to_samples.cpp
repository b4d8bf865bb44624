#include "codec/color/to_samples.h"

#include <algorithm>
#include <cstring>

#include "codec/color/formats.h"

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
template <int kPixelBytes, int kAcross, int kDown>
class SampleConverter {
 public:
  explicit SampleConverter(const SampleRows& rows)
      : luma_(rows.luma),
        swapped_(blue_comes_first(rows.format)),
        mask_(static_cast<std::int16_t>(rows.rounding_mask())) {
    chroma_ = swapped_ ? std::array{rows.cb, rows.cr} : std::array{rows.cr, rows.cb};
  }

  HWY_INLINE void operator()(const std::array<const std::uint8_t*, 2>& pixels, int x) const {
    std::array<Sample, 2> sums{};  // of the even and of the odd pixels
    for (int y = 0; y < kDown; ++y) {
      const Channels channels = load_pixels<kPixelBytes>(pixels[y]);
      const std::array<Sample, 2> pair = {convert<0>(channels), convert<1>(channels)};
      hn::StoreInterleaved2(round(pair[0].luma), round(pair[1].luma), kI16, luma_[y] + x);
      for (int i = 0; i < 4; ++i) {
        I16& sum = sums[i / 2].excess[i % 2];
        sum = y == 0 ? pair[i / 2].excess[i % 2] : hn::Add(sum, pair[i / 2].excess[i % 2]);
      }
    }
    for (int c = 0; c < 2; ++c) {
      const int scale = ((c == 0) == swapped_ ? kCbScale : kCrScale) * 4 / (kAcross * kDown);
      const I16 factor = hn::Set(kI16, static_cast<std::int16_t>(scale));
      if constexpr (kAcross == 2) {
        const I16 sum = hn::Add(sums[0].excess[c], sums[1].excess[c]);
        hn::StoreU(round(hn::MulFixedPoint15(sum, factor)), kI16, chroma_[c] + x / 2);
      } else {
        hn::StoreInterleaved2(round(hn::MulFixedPoint15(sums[0].excess[c], factor)),
                              round(hn::MulFixedPoint15(sums[1].excess[c], factor)), kI16,
                              chroma_[c] + x);
      }
    }
  }

 private:
  struct Sample {
    I16 luma;
    std::array<I16, 2> excess;  // of the first and third channels over luma
  };

  HWY_INLINE I16 round(I16 sample) const {
    return hn::AndNot(hn::Set(kI16, mask_),
                      hn::Add(sample, hn::Set(kI16, static_cast<std::int16_t>(mask_ / 2))));
  }

  template <int kOdd>
  HWY_INLINE Sample convert(const Channels& channels) const {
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
  std::array<std::int16_t*, 2> chroma_{};  // made from the first and from the third channel
  bool swapped_;
  std::int16_t mask_;
};

// Feeds `convert` whole vectors of pixels: from the image while it has them, then from a copy in
// which the last pixel repeats.
template <int kPixelBytes, int kDown, class Convert>
HWY_INLINE void for_each_vector(const SampleRows& rows, const Convert convert) {
  const std::array<const std::uint8_t*, 2> pixels = {rows.pixels[0], rows.pixels[kDown - 1]};
  const int width = rows.width;
  int x = 0;
  for (; x + kBytes <= width; x += kBytes) {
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
  if (rows.sampling.vertical == 2) {
    for_each_vector<kPixelBytes, 2>(rows, SampleConverter<kPixelBytes, 2, 2>(rows));
  } else if (rows.sampling.horizontal == 2) {
    for_each_vector<kPixelBytes, 1>(rows, SampleConverter<kPixelBytes, 2, 1>(rows));
  } else {
    for_each_vector<kPixelBytes, 1>(rows, SampleConverter<kPixelBytes, 1, 1>(rows));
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
  const auto [across, down] = rows.sampling;
  const bool gray = rows.format == PixelFormat::gray;
  const int red_at = blue_comes_first(rows.format) ? 2 : 0;
  const auto round = [mask = rows.rounding_mask()](int sample) {
    return static_cast<std::int16_t>((sample + mask / 2) & ~mask);
  };
  for (int left = 0; left < rows.padded_width; left += across) {
    int red_excess = 0;
    int blue_excess = 0;
    for (int i = 0; i < across * down; ++i) {
      const int x = left + i % across;
      const std::uint8_t* pixel =
          rows.pixels[i / across] + std::min(x, rows.width - 1) * bytes_per_pixel(rows.format);
      const int red = pixel[red_at];
      const int green = pixel[gray ? 0 : 1];
      const int blue = pixel[gray ? 0 : 2 - red_at];
      const int luma = ((red * kRedInLuma >> 8) + (green * kGreenInLuma >> 8) +
                        (blue * kBlueInLuma >> 8) + kLumaRounding) >>
                       4;
      rows.luma[i / across][x] = round(luma - kCenter);
      red_excess += (16 * red - luma) * 4 / (across * down);
      blue_excess += (16 * blue - luma) * 4 / (across * down);
    }
    if (gray) continue;
    rows.cb[left / across] = round((blue_excess * kCbScale + 16384) >> 15);
    rows.cr[left / across] = round((red_excess * kCrScale + 16384) >> 15);
  }
}

HWY_EXPORT(to_samples);
void to_samples(const SampleRows& rows) { HWY_DYNAMIC_DISPATCH(to_samples)(rows); }

}  // namespace huffjpeg
#endif
