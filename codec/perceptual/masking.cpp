#include "codec/perceptual/masking.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "codec/perceptual/logarithm.h"
#include "dct/forward_dct.h"
#include "huffman/compiler.h"

namespace huffjpeg::perceptual {
namespace {

// What each of the model's terms measures in an ordinary block. These only move a term's zero, so
// other values would be made up for by a new fit.
struct Ordinary {
  float activity;  // log2 of steps
  float noise;
  float relief;  // log2 of a coefficient
};
constexpr Ordinary kOrdinaryLuma = {4, 3, 6.5F};
constexpr Ordinary kOrdinaryChroma = {2.5F, 1.5F, 5.5F};
constexpr float kOrdinaryFineness = -1.5F;   // log2: about a third of the activity
constexpr float kOrdinaryBrightness = 7;     // log2 of mid-gray
constexpr float kOrdinaryChromaSize = 0.4F;  // in units of 32 levels

// Added before taking a logarithm, which would otherwise run off to -infinity for black or flat
// blocks, though those all look alike.
constexpr float kDarkLevels = 24;
constexpr float kLowRelief = 30;
constexpr int kQuietSteps = 3;
constexpr int kQuietPartSteps = 1;  // for the fine part of the activity, and for the noise

// Text and line art are busier than any texture, yet hide nothing, and under the fitted terms alone
// thin lines break up at low qualities. So a block's weight has a floor, which rises with its
// activity in sample values, and which photographs seldom reach. Its numbers are not fitted.
float least_log_weight(float activity, float coarseness) {
  constexpr float kByCoarseness = 0.75F;  // steps grow about so fast, and activity is in steps
  constexpr float kOffset = 0.5F;
  constexpr float kLowest = 1.5F;
  constexpr float kHighest = 2.9F;
  return std::min(std::max(activity + kByCoarseness * coarseness - kOffset, kLowest), kHighest);
}

float log_steps(int sum, int floor) {
  return rough_log2(static_cast<float>(sum + floor * kActivityUnit) / kActivityUnit);
}

}  // namespace

void Masking::prepare(const Frame& frame) {
  frame_ = &frame;
  for (auto* of_mcus : {&brightness_, &blue_, &red_}) of_mcus->assign(frame.mcus_across, 0);
  column_sums_.resize(frame.mcus_across * frame.mcu_width());
  color_terms_.assign(frame.components[0].pitch, {});
  const std::size_t blocks = frame.components[0].pitch * frame.max_vertical;
  sums_.assign(blocks, {});
  for (auto* of_blocks : {&activity_, &surround_, &relief_}) of_blocks->assign(blocks, 0);
  weights_.assign(blocks, {});
}

// Takes each MCU's mean luma from every fourth row, which is close enough.
void Masking::note_brightness(const std::int16_t* luma, std::ptrdiff_t stride) {
  const int width = frame_->mcu_width();
  const int height = frame_->mcu_height();
  const auto count = static_cast<float>(width * height / 4 << dct::kFractionBits);
  // The loops are shaped for the compiler to vectorize.
  const int columns = frame_->mcus_across * width;
  std::int16_t* const sums = column_sums_.data();
  const std::int16_t* rows = luma + stride;
  for (int x = 0; x < columns; ++x)
    sums[x] = static_cast<std::int16_t>(rows[x] + rows[4 * stride + x]);
  if (height == 16) {
    rows += 8 * stride;
    for (int x = 0; x < columns; ++x)
      sums[x] = static_cast<std::int16_t>(sums[x] + rows[x] + rows[4 * stride + x]);
  }
  for (int mcu = 0; mcu < frame_->mcus_across; ++mcu) {
    const std::int16_t* const own = sums + mcu * width;
    brightness_[mcu] = static_cast<float>(width == 16 ? std::accumulate(own, own + 16, 0)
                                                      : std::accumulate(own, own + 8, 0));
  }
  for (float& mean : brightness_)
    mean = rough_log2(mean / count + 128 + kDarkLevels) - kOrdinaryBrightness;
}

void Masking::note_colors(const dct::Block* cb, const dct::Block* cr) {
  constexpr float kUnit = 32 * 8 << dct::kFractionBits;  // DC is eight times the mean sample
  for (int mcu = 0; mcu < frame_->mcus_across; ++mcu) {
    blue_[mcu] = static_cast<float>(cb[mcu][0]) / kUnit;
    red_[mcu] = static_cast<float>(cr[mcu][0]) / kUnit;
  }
}

// The neighbors are those to the left and right, and the other row if the strip has two.
void Masking::measure_surround(const Component& component) {
  const int width = frame_->mcus_across * component.horizontal;
  for (int y = 0; y < component.vertical; ++y) {
    const float* row = &activity_[y * component.pitch];
    const float* other = &activity_[(component.vertical - 1 - y) * component.pitch];
    float* out = &surround_[y * component.pitch];
    const auto set = [&](int x, int left, int right) {
      out[x] = (row[left] + row[right] + other[x]) * (1.0F / 3) - row[x];
    };
    set(0, 0, std::min(1, width - 1));
    for (int x = 1; x < width - 1; ++x) set(x, x - 1, x + 1);
    set(width - 1, std::max(0, width - 2), width - 1);
  }
}

// Fills relief_ in the units of forward_dct(). weigh() takes the logarithms.
void Masking::measure_relief(const Component& component, const dct::Block* strip) {
  constexpr int kTwist = dct::kZigzagIndex[8 * 1 + 1];
  const int width = frame_->mcus_across * component.horizontal;
  for (int y = 0; y < component.vertical; ++y) {
    const dct::Block* row = strip + component.offset + y * component.pitch;
    float* out = &relief_[y * component.pitch];
    int to_left = 0;
    for (int x = 0; x < width; ++x) {
      const dct::Block& block = row[x];
      const int to_right = std::abs(block[0] - row[std::min(x + 1, width - 1)][0]);
      const int slopes = std::abs(block[1]) + std::abs(block[2]) + std::abs(block[kTwist]);
      out[x] = static_cast<float>(slopes + ((to_left + to_right) >> 1));
      to_left = to_right;
    }
  }
}

std::span<const BlockWeight> Masking::weigh(const dct::Block* strip, int component,
                                            const Steps& steps) {
  const Component& layout = frame_->components[component];
  const KindModel kind = steps.kind;  // copies cannot alias the weights
  const ComponentModel own = steps.own;
  const Ordinary ordinary = component == 0 ? kOrdinaryLuma : kOrdinaryChroma;
  const std::size_t count = layout.pitch * layout.vertical;

  measure_activity({strip + layout.offset, count}, steps.masking_scale, sums_.data());
  for (std::size_t i = 0; i < count; ++i)
    activity_[i] = log_steps(sums_[i].total, kQuietSteps) - ordinary.activity;
  measure_surround(layout);
  measure_relief(layout, strip);

  const float by_activity =
      kind.weight_by_activity + steps.coarseness * kind.weight_by_activity_coarseness;
  for (std::size_t i = 0; i < count; ++i) {
    const float activity = activity_[i];
    const float fineness = log_steps(sums_[i].fine, kQuietPartSteps) - ordinary.activity -
                           activity - kOrdinaryFineness;
    const float noise = log_steps(sums_[i].noise, kQuietPartSteps) - ordinary.noise;
    const float relief = rough_log2(relief_[i] / dct::kOne + kLowRelief) - ordinary.relief;
    weights_[i].base = activity * (by_activity + activity * kind.weight_by_activity_squared) +
                       fineness * kind.weight_by_fineness + noise * kind.weight_by_noise +
                       surround_[i] * kind.weight_by_surround + relief * kind.weight_by_relief;
    weights_[i].tilt = activity * kind.tilt_by_activity + noise * kind.tilt_by_noise +
                       relief * kind.tilt_by_relief;
  }

  for (int mcu = 0; mcu < frame_->mcus_across; ++mcu) {
    const float brightness = brightness_[mcu];
    const BlockWeight term = {
        brightness * (kind.weight_by_brightness + brightness * kind.weight_by_brightness_squared) +
            blue_[mcu] * own.weight_by_blue + red_[mcu] * own.weight_by_red +
            (std::abs(blue_[mcu]) - kOrdinaryChromaSize) * own.weight_by_blue_magnitude +
            (std::abs(red_[mcu]) - kOrdinaryChromaSize) * own.weight_by_red_magnitude,
        brightness * kind.tilt_by_brightness};
    color_terms_[mcu * layout.horizontal] = color_terms_[(mcu + 1) * layout.horizontal - 1] = term;
  }
  const float coarseness = steps.coarseness;
  const float usual_weight = own.weight + coarseness * kind.weight_by_coarseness;
  for (std::size_t first = 0; first < count; first += layout.pitch) {
    for (int x = 0; x < frame_->mcus_across * layout.horizontal; ++x) {
      BlockWeight& weight = weights_[first + x];
      const float least = least_log_weight(activity_[first + x], coarseness);
      weight.base = std::max(weight.base + color_terms_[x].base, least - usual_weight);
      weight.tilt = std::max(weight.tilt + color_terms_[x].tilt, kLeastTilt);
    }
  }
  return {weights_.data(), count};
}

}  // namespace huffjpeg::perceptual
