#include "codec/perceptual/steps.h"

#include <algorithm>

#include "codec/perceptual/logarithm.h"
#include "dct/forward_dct.h"

namespace huffjpeg::perceptual {
namespace {

// The model's polynomials hold between these qualities. Past them every step just grows or shrinks.
constexpr double kLowestModelled = 35;
constexpr double kHighestModelled = 95;

float sharpening_gain(const Model& model, int frequency, int subsampling) {
  const auto height = static_cast<float>(frequency * frequency) / 49;
  return subsampling == 1 ? 1 : 1 + model.sharpening * height;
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

Steps::Steps(const Model& model, int component, double quality, Sampling sampling)
    : coarseness(coarseness_of(std::clamp(quality, kLowestModelled, kHighestModelled))) {
  const bool chroma = component > 0;
  const KindModel& kind = chroma ? model.chroma : model.luma;
  const ComponentModel& own = model.components[component];
  // 0 at 4:2:0 and 1 at 4:4:4.
  const float full =
      chroma ? static_cast<float>(4 - sampling.horizontal - sampling.vertical) / 2 : 0;
  const float s = coarseness;
  const float beyond = (coarseness_of(quality) - s) * (s > 0 ? model.luma.step_by_coarseness : 1);

  // The parabola straightens out before it can turn back, and raise a step along with the quality.
  const float bend = std::max(s, -1.3F) * kind.step_by_coarseness_squared;
  const float level =
      own.step + full * model.full_chroma_step + s * (kind.step_by_coarseness + bend);
  const float slope = own.step_by_radius + full * model.full_chroma_step_by_radius +
                      s * kind.step_by_coarseness_radius;
  const float weight = own.weight + full * model.full_chroma_weight + s * kind.weight_by_coarseness;

  for (int k = 0; k < dct::kBlockSize; ++k) {
    const int u = dct::kNaturalIndex[k] % 8;
    const int v = dct::kNaturalIndex[k] / 8;
    const float r = kRadius[k];
    const float modelled = level + r * (slope + r * kind.step_by_radius_squared) +
                           kind.step_by_diagonal * diagonality(u, v) +
                           (k == 0 ? kind.step_at_dc : 0);
    // A step that is wanted past the table's limit is made up for by dropping levels, up to a
    // point.
    const float wanted = std::min(modelled + beyond, std::max(modelled, 8.2F));
    const int step = std::clamp(nearest_whole(fine_exp2(wanted)), 1, 255);
    float gain = 1.0F / (1 << dct::kFractionBits);
    if (chroma) {
      gain *= sharpening_gain(model, u, sampling.horizontal) *
              sharpening_gain(model, v, sampling.vertical);
    }
    table[k] = static_cast<std::uint16_t>(step);
    scale[k] = gain / static_cast<float>(step);
    masking_scale[k] = k == 0 ? 0 : gain * fine_exp2(-modelled);
    log_weight[k] = weight + r * (kind.weight_by_radius + r * kind.weight_by_radius_squared) +
                    2 * (fine_log2(static_cast<float>(step)) - wanted);
  }
}

void Steps::set(int k, int step) {
  const float growth = static_cast<float>(step) / static_cast<float>(table[k]);
  table[k] = static_cast<std::uint16_t>(step);
  scale[k] /= growth;
  log_weight[k] += 2 * fine_log2(growth);
}

}  // namespace huffjpeg::perceptual
