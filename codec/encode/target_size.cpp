#include "codec/encode/target_size.h"

#include <algorithm>
#include <cmath>

#include "codec/perceptual/logarithm.h"

namespace huffjpeg {
namespace {

// The search is in "fineness": about -log2 of the steps' scale, which the logarithm of a file's
// size follows in nearly a straight line. Its logarithms are the same on every machine, and so are
// the bytes.
constexpr float kCoarsest = -5.7F;  // a little past quality 1
constexpr float kFinest = 6;        // quality 100
constexpr float kUsualSlope = 0.55F;
constexpr float kLeastStep = 1.0F / 256;

double quality_of(float fineness) {
  const double scale = perceptual::fine_exp2(-fineness) - perceptual::fine_exp2(-kFinest);
  return std::max(scale > 1 ? 50 / scale : 100 - 50 * scale, 1.0);
}

float log_ratio(double size, double aim) {
  return perceptual::fine_log2(static_cast<float>(std::max(size, 1.0) / std::max(aim, 1.0)));
}

// What is known to be too small and too large. At first these lie just outside the range.
struct Bracket {
  bool is_closed() const { return high - low < 2 * kLeastStep; }
  // The fineness itself if it is still open, and otherwise the middle.
  float inside(float fineness) const {
    const auto is_open = [&](float at) { return at > low && at < high; };
    fineness = std::clamp(fineness, kCoarsest, kFinest);
    return is_open(fineness) ? fineness : std::clamp((low + high) / 2, kCoarsest, kFinest);
  }

  float low = kCoarsest - kLeastStep;
  float high = kFinest + kLeastStep;
};

struct SizeEstimate {
  float fineness;
  double bytes;
};

// The secant method. It returns the latest estimate, which is near `aim` unless it cannot be.
SizeEstimate approach(double aim, SizeEstimate latest, float& slope, Bracket bracket,
                      const SizeSearch& search) {
  constexpr int kMostEstimates = 5;
  constexpr float kNearEnough = 0.009F;  // 0.6%
  for (int i = 0; i < kMostEstimates; ++i) {
    const float excess = log_ratio(latest.bytes, aim);
    (excess > 0 ? bracket.high : bracket.low) = latest.fineness;
    if (std::abs(excess) < kNearEnough || bracket.is_closed()) break;
    const float fineness = bracket.inside(latest.fineness - excess / slope);
    const SizeEstimate next{fineness, search.estimate(quality_of(fineness))};
    slope =
        std::clamp(log_ratio(next.bytes, latest.bytes) / (fineness - latest.fineness), 0.1F, 2.0F);
    latest = next;
  }
  return latest;
}

}  // namespace

double best_that_fits(const SizeSearch& search, ProgressRange progress, Bytes& trial, Bytes& best) {
  constexpr int kGuidedSteps = 4;  // after so many the estimates are no help, and it bisects
  const std::size_t ceiling = search.ceiling;
  const auto frame_bytes = [&](double file) {
    return std::max(file - static_cast<double>(search.fixed_bytes), 1.0);
  };
  const double aim = frame_bytes(0.99 * static_cast<double>(ceiling));
  const auto estimate_at = [&](float fineness) {
    return SizeEstimate{fineness, search.estimate(quality_of(fineness))};
  };

  // A photograph takes about a bit a pixel at a fineness of 1.5.
  Bracket bracket;
  float slope = kUsualSlope;
  SizeEstimate latest = estimate_at(
      bracket.inside(1.5F + log_ratio(8 * aim, static_cast<double>(search.pixels)) / slope));
  double correction = 1;
  double best_quality = 0;
  double share = 1;  // of the progress that is left
  best.clear();
  for (int steps = 0; !bracket.is_closed() && best.size() < ceiling - ceiling / 50; ++steps) {
    if (steps < kGuidedSteps) latest = approach(aim / correction, latest, slope, bracket, search);
    if (bracket.inside(latest.fineness) != latest.fineness)
      latest = estimate_at(bracket.inside(latest.fineness));
    const double quality = quality_of(latest.fineness);
    search.encode(quality, progress.part(1 - share, 1 - share / 2), trial);
    share /= 2;
    correction = frame_bytes(static_cast<double>(trial.size())) / latest.bytes;
    const bool fits = trial.size() <= ceiling;
    if (!fits && quality == 1) break;
    if (fits && trial.size() >= best.size()) {
      best = trial;
      best_quality = quality;
    }
    (fits ? bracket.low : bracket.high) = latest.fineness;
  }
  if (!best.empty()) progress.report(1);
  return best_quality;
}

}  // namespace huffjpeg
