#include "codec/resize/lanczos.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace huffjpeg::resize {
namespace {

// sinc(x) sinc(x / 3), times a constant. It uses a series, since std::sin() differs from one C
// library to the next.
double lanczos_at(double x) {
  static_assert(kLobes == 3);
  x = std::abs(x);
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

}  // namespace

// Past the ends of the picture there are no samples, so the weights that remain are scaled up.
void Lanczos::start(double length, int outputs) {
  const double ratio = length / outputs;
  inputs_ = static_cast<int>(std::ceil(length));
  pitch_ = std::min(static_cast<int>(2 * kLobes * ratio) + 2, inputs_);
  reaches_.resize(outputs);
  weights_.resize(outputs * pitch_);
  running_sums_.resize(pitch_);
  const double per_input = 1 / ratio;
  for (int output = 0; output < outputs; ++output) {
    const double center = (output + 0.5) * ratio;
    const auto nearest = [&](double at) {
      return std::clamp(static_cast<int>(std::floor(at + 0.5)), 0, inputs_);
    };
    const Reach reach =
        reaches_[output] = {nearest(center - kLobes * ratio), nearest(center + kLobes * ratio)};
    double total = 0;
    for (int input = reach.first; input < reach.end; ++input) {
      const double share = std::min(1.0, length - input);  // that lies inside the picture
      total += share * lanczos_at((input + share / 2 - center) * per_input);
      running_sums_[input - reach.first] = total;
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

int Lanczos::outputs_from(int inputs) const {
  return static_cast<int>(std::ranges::upper_bound(reaches_, inputs, {}, &Reach::end) -
                          reaches_.begin());
}

}  // namespace huffjpeg::resize
