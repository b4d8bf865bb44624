#include "codec/perceptual/chroma.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "codec/perceptual/logarithm.h"

namespace huffjpeg::perceptual {
namespace {

constexpr int kOneLevel = 1 << dct::kFractionBits;

// Sums over 2x2 cells of pixels, in 8-bit units.
struct Detail {
  std::uint64_t luma = 0;
  std::uint64_t color_edges = 0;

  // Soft color survives subsampling, and so does noisy color, under the luma that goes with it.
  // What suffers is the hard edge of a strong color, so only contrast past a floor counts.
  void add(const FullRow& upper, const FullRow& lower) {
    constexpr int kSoftContrast = 48;
    const std::array above = {upper.component(0), upper.component(1), upper.component(2)};
    const std::array below = {lower.component(0), lower.component(1), lower.component(2)};
    const int width = upper.width();
    for (int x = 0; x < width; x += 2) {
      const auto contrast = [&](int c) {
        return std::abs(above[c][x] - below[c][x + 1]) + std::abs(below[c][x] - above[c][x + 1]);
      };
      const auto hard = static_cast<std::uint32_t>(
          std::max(0, (contrast(1) / 2 + contrast(2)) / kOneLevel - kSoftContrast));
      color_edges += std::uint64_t{hard} * hard;
      luma += static_cast<std::uint32_t>(contrast(0) / kOneLevel + 1);
    }
  }
};

}  // namespace

// Luma's detail stands for the size of the file, of which full chroma takes a share. The bar is
// where 4:4:4 began to take fewer bytes for the same look on the images of fitted_model.cpp, at
// qualities 65 and 90, lowered in favour of legible colored text.
Subsampling choose_subsampling(const ImageView& image, double quality, FullRows& scratch) {
  constexpr double kAlwaysFull = 97;
  constexpr float kBarAtQuality80 = 1.4F;
  if (quality >= kAlwaysFull) return Subsampling::s444;

  const int spacing =
      image.height < 256 ? 3 : 11;  // odd, to fall on every row of a regular pattern
  for (FullRow& row : scratch) row.prepare(round_up(image.width, 2));
  auto& [upper, lower] = scratch;
  Detail detail;
  for (int y = 0; y < image.height; y += spacing) {
    upper.load(image, y);
    lower.load(image, y + 1);
    detail.add(upper, lower);
  }
  const double bar = kBarAtQuality80 * fine_exp2(coarseness_of(quality));
  const bool full =
      static_cast<double>(detail.color_edges) > bar * static_cast<double>(detail.luma);
  return full ? Subsampling::s444 : Subsampling::s420;
}

void offset_cr_error(std::span<const dct::Block> cr, const dct::Block* cr_levels,
                     const Steps& cr_steps, float share, dct::Block* cb) {
  // In 16 bits, which vectorizes everywhere. A level times its step is close to the coefficient,
  // and no coefficient is near the limit of 16 bits, so nothing overflows.
  dct::Block step;
  for (int k = 0; k < dct::kBlockSize; ++k)
    step[k] = static_cast<std::int16_t>(nearest_whole(1 / cr_steps.scale[k]));
  const auto factor = static_cast<std::int16_t>(std::clamp(share, 0.0F, 0.49F) * 65536);
  for (std::size_t b = 0; b < cr.size(); ++b) {
    dct::Block offset;
    for (int k = 0; k < dct::kBlockSize; ++k) {
      const auto error = static_cast<std::int16_t>(cr_levels[b][k] * step[k] - cr[b][k]);
      offset[k] = static_cast<std::int16_t>(error * factor >> 16);
    }
    for (int k = 0; k < dct::kBlockSize; ++k)
      cb[b][k] = static_cast<std::int16_t>(cb[b][k] - offset[k]);
  }
}

}  // namespace huffjpeg::perceptual
