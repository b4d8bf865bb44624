#include "codec/resize/weights.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <span>
#include <utility>

namespace huffjpeg::resampling {
namespace {

constexpr int kLobes = 3;

// sinc(x) sinc(x / 3), times a constant, for x from 0 on. It uses a series, since std::sin()
// differs from one C library to the next, and has no branch, so that a loop of it is vectorized.
double lanczos_at(double x) {
  static_assert(kLobes == 3);
  // With a = pi x / 3 and s = sin a, sin 3a is s (3 - 4 s^2).
  const double angle = (x + 1e-30) * (std::numbers::pi / 3);
  const double to_pi = std::numbers::pi - angle;
  const double rest = (to_pi + std::abs(to_pi)) / 2;  // 0 past the last lobe
  const double folded = rest < angle ? rest : angle;
  const double square = folded * folded;
  double series = -1.0 / 1307674368000;  // of sin(folded) / folded
  for (const double term :
       {1.0 / 6227020800, -1.0 / 39916800, 1.0 / 362880, -1.0 / 5040, 1.0 / 120, -1.0 / 6, 1.0})
    series = series * square + term;
  const double sine = folded * series;
  const double sinc = sine / angle;
  return sinc * sinc * (3 - 4 * sine * sine);
}

// Keys's cubic, with a = -1/2.
double cubic_at(double x) {
  if (x < 1) return (1.5 * x - 2.5) * x * x + 1;
  return x < 2 ? ((-0.5 * x + 2.5) * x - 4) * x + 2 : 0;
}

// Replaces distances with their weights.
void apply(ResizeFilter filter, std::span<double> values) {
  const auto each = [&](const auto& weight_at) {
    for (double& value : values) value = weight_at(std::abs(value));
  };
  if (filter == ResizeFilter::lanczos) each([](double x) { return lanczos_at(x); });
  if (filter == ResizeFilter::bicubic) each([](double x) { return cubic_at(x); });
  if (filter == ResizeFilter::bilinear) each([](double x) { return std::max(1 - x, 0.0); });
}

int radius_of(ResizeFilter filter) {
  return filter == ResizeFilter::lanczos ? kLobes : filter == ResizeFilter::bicubic ? 2 : 1;
}

}  // namespace

int Weights::most_reached(const Side& input, int outputs) {
  const double for_an_input = std::max(outputs / (input.to - input.from), 1.0);
  return static_cast<int>(std::min<double>(2 * kLobes * for_an_input + 2, outputs + 1));
}

void Weights::start(const Side& input, int outputs, ResizeFilter filter, Precision precision) {
  const double ratio = (input.to - input.from) / outputs;
  const double stretch = std::max(ratio, 1.0);
  const double radius = radius_of(filter) * stretch;
  const auto center_of = [&](int output) { return input.from + (output + 0.5) * ratio; };
  const auto nearest = [&](double at) { return static_cast<int>(std::max(at + 0.5, 0.0)); };
  inputs_ = input.samples;
  reaches_.resize(outputs);
  for (int output = 0; output < outputs; ++output) {
    reaches_[output] = {nearest(center_of(output) - radius),
                        std::min(nearest(center_of(output) + radius), inputs_)};
  }
  lay_out(precision);

  const double per_input = 1 / stretch;
  for (int output = 0; output < outputs; ++output) {
    const int count = end(output) - first(output);
    const double start = first(output) + 0.5 - center_of(output);
    for (int i = 0; i < count; ++i) exact_[i] = (start + i) * per_input;
    // A sample that is partly outside lies at the middle of the rest, and counts for only so much.
    const double first_outside = first(output) == 0 ? input.first_outside : 0;
    const double last_outside = end(output) == inputs_ ? input.last_outside : 0;
    exact_[0] += first_outside / 2 * per_input;
    exact_[count - 1] -= last_outside / 2 * per_input;
    apply(filter, std::span(exact_).first(count));
    exact_[0] *= 1 - first_outside;
    exact_[count - 1] *= 1 - last_outside;
    store(output);
  }
}

void Weights::start_before_upsampling(const Weights& of_pixels, const PlaneShape& plane,
                                      int skipped) {
  // A pixel is 3/4 of its nearest sample and 1/4 of the next nearest. See color/upsample.h.
  const bool blends = plane.filter == Filter::across || plane.filter == Filter::both;
  const int ratio = plane.ratio_across;
  const auto near = [&](int x) { return ratio == 2 ? (x + skipped) >> 1 : (x + skipped) / ratio; };
  const auto far = [&](int x) {
    const int side = !blends ? 0 : (x + skipped) % 2 == 0 ? -1 : 1;
    return std::clamp(near(x) + side, 0, plane.width - 1);
  };
  inputs_ = plane.width;
  reaches_.resize(of_pixels.outputs());
  for (int output = 0; output < outputs(); ++output) {
    const int left = of_pixels.first(output);
    const int right = of_pixels.end(output) - 1;
    reaches_[output] = {std::min(near(left), far(left)), std::max(near(right), far(right)) + 1};
  }
  lay_out(Precision::usual);

  for (int output = 0; output < outputs(); ++output) {
    std::ranges::fill(exact_, 0);
    for (int x = of_pixels.first(output); x < of_pixels.end(output); ++x) {
      const int weight = of_pixels.weights(output)[x - of_pixels.origin(output)];
      exact_[near(x) - first(output)] += 3 * weight;
      exact_[far(x) - first(output)] += weight;
    }
    store(output);
  }
}

// Makes room for the weights, once the reaches are known.
void Weights::lay_out(Precision precision) {
  taps_ = 0;
  for (const Reach& reach : reaches_)
    taps_ = std::max(taps_, round_up(reach.end, 2) - reach.first / 2 * 2);
  origins_.resize(round_up(outputs(), kOutputsAtOnce));
  for (int i = 0; i < std::ssize(origins_); ++i)
    origins_[i] = std::min(first(std::min(i, outputs() - 1)) / 2 * 2, round_up(inputs_, 2) - taps_);
  weights_.assign(origins_.size() * taps_, 0);
  fine_parts_.assign(precision == Precision::fine ? weights_.size() : 0, 0);
  exact_.resize(taps_);
}

// Scales `exact_` to add up to 1, which also makes up for the samples that lie past the picture's
// ends, and rounds it.
void Weights::store(int output) {
  const std::span exact = std::span(exact_).first(end(output) - first(output));
  const double scale = (1 << kWeightBits) / std::accumulate(exact.begin(), exact.end(), 0.0);
  const auto rounded = [](double value) {
    return static_cast<int>(value + std::copysign(0.5, value));
  };
  std::size_t at = index(output) + first(output) - origin(output);
  double running_sum = 0;
  int before = 0;
  for (const double weight : exact) {
    if (is_fine()) {
      const int fine = rounded(weight * scale * (1 << kFineBits));
      weights_[at] = static_cast<std::int16_t>((fine + (1 << (kFineBits - 1))) >> kFineBits);
      fine_parts_[at] = static_cast<std::int16_t>(fine - weights_[at] * (1 << kFineBits));
    } else {
      // Rounding the running sum, and not each weight, lets no error pile up.
      const int sum = rounded((running_sum += weight) * scale);
      weights_[at] = static_cast<std::int16_t>(sum - std::exchange(before, sum));
    }
    ++at;
  }
}

int Weights::outputs_from(int inputs) const {
  return static_cast<int>(std::ranges::upper_bound(reaches_, inputs, {}, &Reach::end) -
                          reaches_.begin());
}

}  // namespace huffjpeg::resampling
