// to_samples() for 12 bits, as loops that compilers make vector code of.
#include <algorithm>

#include "codec/color/formats.h"
#include "codec/color/to_samples.h"
#include "codec/support/buffer.h"

namespace huffjpeg {
namespace {

constexpr int kDeepCenter = 2048;
constexpr int kPixelsAtOnce = 64;
using Stretch = std::array<std::int16_t, kPixelsAtOnce>;

// Red, green and blue from pixel `left` on. The last pixel repeats.
std::array<Stretch, 3> load_stretch(const SampleRows& rows, int y, int left) {
  const int channels = bytes_per_pixel(rows.format) / 2;
  const int red_at = blue_comes_first(rows.format) ? 2 : 0;
  const int step = channels == 1 ? 0 : 1;
  std::array<Stretch, 3> rgb;
  for (int x = 0; x < kPixelsAtOnce; ++x) {
    const int first = std::min(left + x, rows.width - 1) * channels;
    const auto at = [&](int c) {
      return static_cast<std::int16_t>(sample_at<std::uint16_t>(rows.pixels[y], first + step * c));
    };
    rgb[0][x] = at(red_at);
    rgb[1][x] = at(1);
    rgb[2][x] = at(2 - red_at);
  }
  return rgb;
}

void average(const Stretch& sums, const Sampling& sampling, std::int16_t* out) {
  if (sampling.horizontal == 1) {
    std::ranges::copy(sums, out);
    return;
  }
  // Halves go down and up in turn, so that whole levels have no drift.
  const int down = sampling.vertical;
  for (int x = 0; x < kPixelsAtOnce / 2; ++x)
    out[x] = static_cast<std::int16_t>((sums[2 * x] + sums[2 * x + 1] + down - 1 + x % 2) >> down);
}

}  // namespace

void deep_to_samples(const SampleRows& rows) {
  static_assert(kPixelsAtOnce <= kVectorSlack);
  for (int left = 0; left < rows.padded_width; left += kPixelsAtOnce) {
    Stretch cb{};
    Stretch cr{};
    for (int y = 0; y < rows.sampling.vertical; ++y) {
      const auto [red, green, blue] = load_stretch(rows, y, left);
      std::int16_t* const luma = rows.luma[y] + left;
      for (int x = 0; x < kPixelsAtOnce; ++x) {
        // The weights add up to 1 or to 0, so two channels' excesses over green say it all.
        const auto r = static_cast<std::int16_t>(red[x] - green[x]);
        const auto b = static_cast<std::int16_t>(blue[x] - green[x]);
        luma[x] = static_cast<std::int16_t>(green[x] - kDeepCenter +
                                            ((kRedInLuma * r + kBlueInLuma * b + 32768) >> 16));
        cb[x] = static_cast<std::int16_t>(cb[x] + ((32768 * b - kRedOutOfCb * r + 32767) >> 16));
        cr[x] = static_cast<std::int16_t>(cr[x] + ((32768 * r - kBlueOutOfCr * b + 32767) >> 16));
      }
    }
    if (components_of(rows.format) == 1) continue;
    average(cb, rows.sampling, rows.cb + left / rows.sampling.horizontal);
    average(cr, rows.sampling, rows.cr + left / rows.sampling.horizontal);
  }
}

}  // namespace huffjpeg
