#include "codec/resize/weights.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace huffjpeg::resampling {
namespace {

constexpr int kLobes = 3;

// sinc(x) sinc(x / 3), times a constant. It uses a series, since std::sin() differs from one C
// library to the next.
double lanczos_at(double x) {
  static_assert(kLobes == 3);
  if (x >= kLobes) return 0;
  // With a = pi x / 3 and s = sin a, sin 3a is s (3 - 4 s^2).
  const double angle = x * (std::numbers::pi / 3);
  const double folded = std::min(angle, std::numbers::pi - angle);
  double series = 1;  // of sin(folded) / folded
  for (const double factor : {1.0 / 110, 1.0 / 72, 1.0 / 42, 1.0 / 20, 1.0 / 6})
    series = 1 - folded * folded * factor * series;
  const double sine = folded * series;
  const double sinc = folded == angle ? series : sine / angle;
  return sinc * sinc * (3 - 4 * sine * sine);
}

// Keys's cubic, with a = -1/2.
double cubic_at(double x) {
  if (x < 1) return (1.5 * x - 2.5) * x * x + 1;
  return x < 2 ? ((-0.5 * x + 2.5) * x - 4) * x + 2 : 0;
}

double weight_at(ResizeFilter filter, double distance) {
  if (filter == ResizeFilter::lanczos) return lanczos_at(distance);
  return filter == ResizeFilter::bicubic ? cubic_at(distance) : std::max(1 - distance, 0.0);
}

int radius_of(ResizeFilter filter) {
  return filter == ResizeFilter::lanczos ? kLobes : filter == ResizeFilter::bicubic ? 2 : 1;
}

}  // namespace

int Weights::most_reached(const Side& input, int outputs) {
  const double for_an_input = std::max(outputs / (input.to - input.from), 1.0);
  return static_cast<int>(std::min<double>(2 * kLobes * for_an_input + 2, outputs + 1));
}

// Past the ends of the picture there are no samples, so the weights that remain are scaled up.
void Weights::start(const Side& input, int outputs, ResizeFilter filter) {
  const double ratio = (input.to - input.from) / outputs;
  const double stretch = std::max(ratio, 1.0);
  const double radius = radius_of(filter) * stretch;
  inputs_ = input.samples;
  pitch_ = std::min(static_cast<int>(2 * radius) + 2, inputs_);
  reaches_.resize(outputs);
  weights_.resize(outputs * pitch_);
  running_sums_.resize(pitch_);
  const double per_input = 1 / stretch;
  for (int output = 0; output < outputs; ++output) {
    const double center = input.from + (output + 0.5) * ratio;
    const auto nearest = [&](double at) {
      return std::clamp(static_cast<int>(std::floor(at + 0.5)), 0, inputs_);
    };
    const Reach reach = reaches_[output] = {nearest(center - radius), nearest(center + radius)};
    double total = 0;
    for (int i = reach.first; i < reach.end; ++i) {
      total += weight_at(filter, std::abs(i + 0.5 - center) * per_input);
      running_sums_[i - reach.first] = total;
    }
    // Rounding the running sum, and not each weight, lets no error pile up.
    const double scale = (1 << kWeightBits) / total;
    for (int i = 0, before = 0; i < reach.end - reach.first; ++i) {
      const int sum = static_cast<int>(std::floor(running_sums_[i] * scale + 0.5));
      weights_[output * pitch_ + i] = static_cast<std::int16_t>(sum - before);
      before = sum;
    }
  }
}

int Weights::outputs_from(int inputs) const {
  return static_cast<int>(std::ranges::upper_bound(reaches_, inputs, {}, &Reach::end) -
                          reaches_.begin());
}

}  // namespace huffjpeg::resampling
