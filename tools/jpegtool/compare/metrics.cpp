// PSNR and SSIM.
#include "tools/jpegtool/compare/metrics.h"

#include <algorithm>
#include <cstdint>

#include "tools/jpegtool/imageio/picture.h"
#include "tools/jpegtool/imageio/sample_error.h"

namespace huffjpeg::jpegtool {
namespace {

constexpr int kWindow = 8;
constexpr int kWindowStep = 4;

// The structural similarity index of Wang, Bovik, Sheikh and Simoncelli, with flat weights.
double window_ssim(const ImageView& a, const ImageView& b, const Rect& window) {
  int sum_a = 0;
  int sum_b = 0;
  int squares = 0;
  int products = 0;
  for (int y = window.y; y < window.y + window.height; ++y) {
    const std::uint8_t* row_a = a.row(y) + window.x;
    const std::uint8_t* row_b = b.row(y) + window.x;
    for (int x = 0; x < window.width; ++x) {
      sum_a += row_a[x];
      sum_b += row_b[x];
      squares += row_a[x] * row_a[x] + row_b[x] * row_b[x];
      products += row_a[x] * row_b[x];
    }
  }
  const double count = window.width * window.height;
  const double mean_a = sum_a / count;
  const double mean_b = sum_b / count;
  const double squared_means = mean_a * mean_a + mean_b * mean_b;
  const double variances = squares / count - squared_means;
  const double covariance = products / count - mean_a * mean_b;
  constexpr double kC1 = (0.01 * 255) * (0.01 * 255);
  constexpr double kC2 = (0.03 * 255) * (0.03 * 255);
  return (2 * mean_a * mean_b + kC1) * (2 * covariance + kC2) /
         ((squared_means + kC1) * (variances + kC2));
}

double mean_ssim(const ImageView& a, const ImageView& b) {
  const imageio::Picture luma_a = imageio::convert(a, PixelFormat::gray);
  const imageio::Picture luma_b = imageio::convert(b, PixelFormat::gray);
  Rect window{0, 0, std::min(kWindow, a.width), std::min(kWindow, a.height)};
  double sum = 0;
  double count = 0;
  for (window.y = 0; window.y + window.height <= a.height; window.y += kWindowStep) {
    for (window.x = 0; window.x + window.width <= a.width; window.x += kWindowStep) {
      sum += window_ssim(luma_a.view, luma_b.view, window);
      ++count;
    }
  }
  return sum / count;
}

}  // namespace

Difference measure_difference(const ImageView& a, const ImageView& b) {
  if (a.format != b.format) {
    return measure_difference(imageio::convert(a, PixelFormat::rgb).view,
                              imageio::convert(b, PixelFormat::rgb).view);
  }
  const auto [largest, psnr] = imageio::sample_error(a, b);
  return {largest, psnr, largest == 0 ? 1 : mean_ssim(a, b)};
}

}  // namespace huffjpeg::jpegtool
