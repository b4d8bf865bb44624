// Fits a MatrixTransform to the light that LittleCMS gives for each level.
#include <algorithm>
#include <cmath>

#include "codec/icc/matrix_transform.h"
#include "codec/markers/icc.h"

namespace huffjpeg {
namespace {

struct Point {
  double t;
  double value;
};

void set(Parabolas::Numbers& numbers, int piece, double value) {
  const long whole = std::lround(value);
  numbers.low[piece] = static_cast<std::uint8_t>(whole);
  numbers.high[piece] = static_cast<std::uint8_t>(whole >> 8);
}

// Points near the ends of a piece and in its middle leave the least error.
void pass_through(const Point& a, const Point& b, const Point& c, int piece, Parabolas& curve) {
  const double first_slope = (b.value - a.value) / (b.t - a.t);
  const double second_slope = (c.value - b.value) / (c.t - b.t);
  const double bend = std::round((second_slope - first_slope) / (c.t - a.t));
  const double slope = std::round(first_slope - bend * (a.t + b.t));
  set(curve.start, piece, b.value - b.t * (slope + b.t * bend));
  set(curve.slope, piece, slope);
  set(curve.bend, piece, bend);
}

Parabolas srgb_levels() {
  Parabolas curve;
  for (int exponent = 127, lowest = 1; lowest <= MatrixTransform::kWhite; ++exponent, lowest *= 2) {
    // Only 7 bits of the fraction are used. Each stands for the middle of the values that share it.
    const double middle = (std::max(lowest / 128, 1) - 1) / 2.0;
    const auto point = [&](double fraction) {
      const double level =
          255 * linear_to_srgb((lowest * (1 + fraction) + middle) / MatrixTransform::kWhite);
      return Point{fraction - exponent % 2, (level + 0.5) * (1 << MatrixTransform::kLevelBits)};
    };
    pass_through(point(1.0 / 16), point(0.5), point(15.0 / 16), exponent % 16, curve);
  }
  return curve;
}

}  // namespace

std::optional<MatrixTransform> MatrixTransform::fit(std::span<const Light, 3 * 256> ramps) {
  // In light. Where a strong color leaves one of sRGB's channels near black, 5 is a level.
  constexpr double kMostError = 3;
  constexpr double kMostTintOfWhite = 0.002;  // a quarter of a level
  const auto primary = [&](int channel) { return ramps[256 * channel + 255]; };
  MatrixTransform transform;
  for (int c = 0; c < 3; ++c) {
    const std::span ramp = ramps.subspan(256 * c, 256);
    if (primary(c)[c] < 0.5F ||
        std::abs(primary(0)[c] + primary(1)[c] + primary(2)[c] - 1) > kMostTintOfWhite)
      return std::nullopt;
    for (int other = 0; other < 2; ++other) {
      const long part = std::lround(32768 * primary((c + 1 + other) % 3)[c]);
      if (std::abs(part) > 32767) return std::nullopt;
      transform.of_others[c][other] = static_cast<std::int16_t>(part);
    }
    for (int piece = 0; piece < 16; ++piece) {
      const auto point = [&](int step) {
        return Point{static_cast<std::int8_t>(16 * piece + step) / 128.0,
                     double{kWhite} * ramp[16 * piece + step][c] / primary(c)[c]};
      };
      pass_through(point(1), point(7), point(14), piece, transform.to_light[c]);
    }
    for (int level = 0; level < 256; ++level) {
      const int light = transform.to_light[c].at(level / 16, level);
      if (light < -kMostError || light > kWhite + kMostError) return std::nullopt;
      for (int k = 0; k < 3; ++k) {
        const double error = light * double{primary(c)[k]} - double{kWhite} * ramp[level][k];
        if (std::abs(error) > kMostError * std::max(primary(c)[k], 1.0F)) return std::nullopt;
      }
    }
  }
  transform.to_levels = srgb_levels();
  return transform;
}

}  // namespace huffjpeg
