#include "tools/measure/size/judge.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

namespace huffjpeg::measure {
namespace {

using Plane = std::vector<float>;
using Planes = std::array<Plane, 3>;

// A Gaussian with a deviation of 1.5 pixels. Outside the picture, everything is 0.
constexpr int kReach = 4;
const std::array<float, 2 * kReach + 1> kBlur = [] {
  std::array<float, 2 * kReach + 1> taps{};
  float sum = 0;
  for (int i = -kReach; i <= kReach; ++i)
    sum += taps[i + kReach] = std::exp(static_cast<float>(-i * i) / (2 * 1.5F * 1.5F));
  for (float& tap : taps) tap /= sum;
  return taps;
}();

const std::array<float, 256> kLight = [] {
  std::array<float, 256> light{};
  for (int level = 0; level < 256; ++level) {
    const float coded = static_cast<float>(level) / 255;
    light[level] = coded <= 0.04045F ? coded / 12.92F : std::pow((coded + 0.055F) / 1.055F, 2.4F);
  }
  return light;
}();

// Unlike std::cbrt(), this vectorizes: a third of the exponent, and then Halley's method.
inline float cube_root(float x) {
  constexpr float kOne = 127 << 23;
  const auto bits = static_cast<float>(std::bit_cast<std::int32_t>(x));
  auto root = std::bit_cast<float>(static_cast<std::int32_t>((bits - kOne) / 3 + kOne));
  for (int i = 0; i < 2; ++i) {
    const float cube = root * root * root;
    root *= (cube + 2 * x) / (2 * cube + x);
  }
  return root;
}

// A picture as light, and as the eye's three channels.
struct Scale {
  explicit Scale(const ImageView& image) : width(image.width), height(image.height) {
    const int across = width;
    for (int c = 0; c < 3; ++c) {
      light[c].resize(static_cast<std::size_t>(width) * height);
      for (int y = 0; y < height; ++y) {
        const std::uint8_t* row = image.row(y) + c;
        float* out = &light[c][static_cast<std::size_t>(y) * width];
        for (int x = 0; x < across; ++x) out[x] = kLight[row[3 * x]];
      }
    }
  }

  void halve() {
    for (Plane& plane : light) {
      Plane half(static_cast<std::size_t>((width + 1) / 2) * ((height + 1) / 2));
      float* out = half.data();
      for (int y = 0; y < height; y += 2) {
        const float* upper = &plane[static_cast<std::size_t>(y) * width];
        const float* lower = y + 1 < height ? upper + width : upper;
        for (int x = 0; x < width - 1; x += 2) {
          *out++ = (upper[x] + upper[x + 1] + lower[x] + lower[x + 1]) / 4;
        }
        if (width % 2 == 1) *out++ = (upper[width - 1] + lower[width - 1]) / 2;
      }
      plane = std::move(half);
    }
    width = (width + 1) / 2;
    height = (height + 1) / 2;
  }

  // The bias and the cones' weights are those of XYB in ISO/IEC 18181-1. Each channel is then moved
  // and stretched to lie between about 0 and 1.
  Planes xyb() const {
    constexpr float kBias = 0.0037930733F;
    const float black = cube_root(kBias);
    Planes out = light;
    const auto count = std::ssize(out[0]);
    float* const r = out[0].data();
    float* const g = out[1].data();
    float* const b = out[2].data();
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      const auto cone = [&](float by_red, float by_blue) {
        return cube_root(g[i] + by_red * (r[i] - g[i]) + by_blue * (b[i] - g[i]) + kBias) - black;
      };
      const float l = cone(0.30F, 0.078F);
      const float m = cone(0.23F, 0.078F);
      const float s = cone(0.24342269F, 0.55180987F);
      r[i] = 7 * (l - m) + 0.42F;
      g[i] = (l + m) / 2 + 0.01F;
      b[i] = s - (l + m) / 2 + 0.55F;
    }
    return out;
  }

  int width;
  int height;
  Planes light;
};

// Around each pixel of one row: the means of both pictures, of their squares together, and of the
// square of their difference.
class LocalMeans {
 public:
  explicit LocalMeans(int width) : width_(width) {
    for (Plane& row : down_) row.resize(width + 2 * kReach);
    for (Plane& row : rows) row.resize(width);
  }

  void measure(const Plane& first, const Plane& second, int y) {
    const int width = width_;
    const int height = static_cast<int>(first.size()) / width;
    for (Plane& row : down_) std::ranges::fill(row, 0.0F);
    for (int near = std::max(0, y - kReach); near < std::min(height, y + kReach + 1); ++near) {
      const float tap = kBlur[near - y + kReach];
      const float* a = &first[static_cast<std::size_t>(near) * width];
      const float* b = &second[static_cast<std::size_t>(near) * width];
      const auto add = [&](int which, const auto& term) {
        float* sums = &down_[which][kReach];
        for (int x = 0; x < width; ++x) sums[x] += tap * term(a[x], b[x]);
      };
      add(0, [](float p, float /*q*/) { return p; });
      add(1, [](float /*p*/, float q) { return q; });
      add(2, [](float p, float q) { return p * p + q * q; });
      add(3, [](float p, float q) { return (p - q) * (p - q); });
    }
    const std::array taps = kBlur;
    for (int which = 0; which < 4; ++which) {
      const float* in = down_[which].data();
      float* out = rows[which].data();
      for (int x = 0; x < width; ++x) {
        float sum = 0;
        for (int i = 0; i <= 2 * kReach; ++i) sum += taps[i] * in[x + i];
        out[x] = sum;
      }
    }
  }

  std::array<Plane, 4> rows;

 private:
  int width_;
  std::array<Plane, 4> down_;
};

ChannelErrors compare(const Plane& first, const Plane& second, int width, int height) {
  constexpr float kSteadying = 0.03F * 0.03F;  // SSIM's C2
  std::array<double, 6> totals{};
  LocalMeans means(width);
  for (int y = 0; y < height; ++y) {
    means.measure(first, second, y);
    const float* a = &first[static_cast<std::size_t>(y) * width];
    const float* b = &second[static_cast<std::size_t>(y) * width];
    const auto& [mean_a, mean_b, squares, differences] = means.rows;
    std::array<float, 6> sums{};
    for (int x = 0; x < width; ++x) {
      const float shift = (mean_a[x] - mean_b[x]) * (mean_a[x] - mean_b[x]);
      const float variances = squares[x] - mean_a[x] * mean_a[x] - mean_b[x] * mean_b[x];
      const float unlike = (differences[x] - shift) / (variances + kSteadying);
      const float edges = (1 + std::abs(b[x] - mean_b[x])) / (1 + std::abs(a[x] - mean_a[x])) - 1;
      const auto add = [&](int map, float value) {
        const float error = std::max(value, 0.0F);
        sums[2 * map] += error;
        sums[2 * map + 1] += error * error * error * error;
      };
      add(0, shift + unlike - shift * unlike);
      add(1, edges);
      add(2, -edges);
    }
    for (int i = 0; i < 6; ++i) totals[i] += sums[i];
  }
  const auto norms = [&](int map) {
    const double count = static_cast<double>(width) * height;
    return ChannelErrors::Norms{static_cast<float>(totals[2 * map] / count),
                                static_cast<float>(std::pow(totals[2 * map + 1] / count, 0.25))};
  };
  return {norms(0), norms(1), norms(2)};
}

}  // namespace

Errors judge(const ImageView& source, const ImageView& decoded) {
  Scale first(source);
  Scale second(decoded);
  Errors errors{};
  for (auto& channels : errors) {
    const Planes a = first.xyb();
    const Planes b = second.xyb();
    for (int c = 0; c < 3; ++c) {
      if (c == 1 || first.width < source.width)
        channels[c] = compare(a[c], b[c], first.width, first.height);
    }
    first.halve();
    second.halve();
  }
  return errors;
}

}  // namespace huffjpeg::measure
