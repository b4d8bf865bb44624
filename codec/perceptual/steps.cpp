#include "codec/perceptual/steps.h"

#include <algorithm>
#include <bit>

#include "codec/perceptual/logarithm.h"
#include "dct/forward_dct.h"
#include "dct/quantize.h"

namespace huffjpeg::perceptual {
namespace {

// The model's polynomials hold between these qualities. Past them every step just grows or shrinks.
constexpr double kLowestModelled = 35;
constexpr double kHighestModelled = 95;

// A step of subsampled chroma is at least this times its sharpening. A finer one would keep the
// decoder's rounding errors, sharpened, and they would pile up from one save to the next.
constexpr float kLeastHalvedStep = 3;

// Steps::kept_from for chroma: a little under one step, since decoding rounds.
constexpr float kChromaKeptFrom = 0.875F;

// Below this coarseness the squared term goes on as a straight line. As a parabola it would turn
// back, and a step would grow with the quality.
constexpr float kStraightBelow = -1.3F;

// A table holds steps up to 255. Where a larger one is wanted, the weight falls instead, so more
// levels are dropped. Low qualities stop asking for more at this log2 of a step, about 294.
constexpr float kLargestLogStep = 8.2F;

// The inverse of what the filter [1 6 1] / 8 does to a frequency: 1 / (6/8 + 2/8 cos(pi u / 8)).
float sharpening_gain(int frequency, int subsampling) {
  if (subsampling == 1 || frequency == 0) return 1;
  // A transform's first weights are the cosines of half those angles, and cos 2x = 2 cos^2 x - 1.
  const auto ratio = static_cast<float>(dct::forward_weight(frequency, 0)) /
                     static_cast<float>(dct::forward_weight(0, 0));
  return 1 / (0.5F + ratio * ratio / 4);
}

ChromaModel chroma_model(const Model& model, Sampling sampling) {
  if (sampling.horizontal == sampling.vertical)
    return sampling.vertical == 1 ? model.full : model.halved;
  using Numbers = std::array<float, sizeof(ChromaModel) / sizeof(float)>;
  auto mean = std::bit_cast<Numbers>(model.full);
  std::ranges::transform(mean, std::bit_cast<Numbers>(model.halved), mean.begin(),
                         [](float a, float b) { return (a + b) / 2; });
  return std::bit_cast<ChromaModel>(mean);
}

// ImageMagick guesses a file's quality, and saves it again at that. It goes by the sum of all the
// tables, and by four entries, of which chroma's last is the largest. So Cb and Cr share a table,
// and that entry, which is hardly ever used, stays near the standard's at a quality 7 lower.
int largest_corner_step(double quality) {
  return dct::scaled_step(150, dct::quality_percent(std::max(quality - 7, 1.0)), 255);
}

// -0.5 on the axes, and 0.5 on the diagonal.
float diagonality(int u, int v) {
  return u + v == 0 ? 0 : static_cast<float>(2 * u * v) / static_cast<float>(u * u + v * v) - 0.5F;
}

}  // namespace

// libjpeg's scale is 0 at quality 100; the floor is low enough for every step to reach 1.
float coarseness_of(double quality) {
  const double scale = quality < 50 ? 50 / quality : 2 - quality / 50;
  return fine_log2(static_cast<float>(std::max(scale, 1e-4) / 0.4));
}

Steps::Steps(const Model& model, int component, double quality, Sampling sampling, bool sharpens)
    : coarseness(coarseness_of(std::clamp(quality, kLowestModelled, kHighestModelled))),
      kind(model.luma),
      own(model.y) {
  ComponentModel partner = own;  // in the table
  if (component > 0) {
    const ChromaModel chroma = chroma_model(model, sampling);
    kind = chroma.kind;
    own = component == 1 ? chroma.cb : chroma.cr;
    partner = component == 1 ? chroma.cr : chroma.cb;
    kept_from = kChromaKeptFrom;
  }
  const Sampling halving = component > 0 && sharpens ? sampling : Sampling{1, 1};
  const float s = coarseness;
  const float beyond = (coarseness_of(quality) - s) * (s > 0 ? model.luma.step_by_coarseness : 1);

  const float bend = std::max(s, kStraightBelow) * kind.step_by_coarseness_squared;
  const float base = s * (kind.step_by_coarseness + bend);
  const float slope = s * kind.step_by_coarseness_radius;
  const float weight = own.weight + s * kind.weight_by_coarseness;

  for (int k = 0; k < dct::kBlockSize; ++k) {
    const int u = dct::kNaturalIndex[k] % 8;
    const int v = dct::kNaturalIndex[k] / 8;
    const float r = kRadius[k];
    const float shape = base + r * (slope + r * kind.step_by_radius_squared) +
                        kind.step_by_diagonal * diagonality(u, v) + (k == 0 ? kind.step_at_dc : 0) +
                        (u + v == 1 ? kind.step_at_slopes : 0);
    const float sharpening =
        sharpening_gain(u, halving.horizontal) * sharpening_gain(v, halving.vertical);
    const auto modelled = [&](const ComponentModel& of) {
      return shape + of.step + r * of.step_by_radius;
    };
    const auto wanted = [&](const ComponentModel& of) {
      const float log_step =
          std::min(modelled(of) + beyond, std::max(modelled(of), kLargestLogStep));
      return halving.horizontal == 1 ? log_step
                                     : std::max(log_step, fine_log2(kLeastHalvedStep * sharpening));
    };
    const int largest =
        component > 0 && k == dct::kBlockSize - 1 ? largest_corner_step(quality) : 255;
    const int step =
        std::clamp(nearest_whole(fine_exp2((wanted(own) + wanted(partner)) / 2)), 1, largest);
    const float gain = sharpening / dct::kOne;
    table[k] = static_cast<std::uint16_t>(step);
    scale[k] = gain / static_cast<float>(step);
    masking_scale[k] = k == 0 ? 0 : gain * fine_exp2(-modelled(own));
    log_weight[k] = weight + r * (kind.weight_by_radius + r * kind.weight_by_radius_squared) +
                    2 * (fine_log2(static_cast<float>(step)) - wanted(own));
  }
}

}  // namespace huffjpeg::perceptual
