// Takes samples to linear light, and from there to the sRGB curve. Light is in units of SDR white.
#include "tools/jpegtool/imageio/sample_conversion.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace huffjpeg::imageio {
namespace {

constexpr int kLevels = 65536;
constexpr double kReferenceWhite = 203;  // nits, from ITU-R BT.2408
constexpr double kPqPeak = 10000;
constexpr double kHlgPeak = 1000;  // of BT.2100's reference display, whose system gamma is 1.2

using Light = std::array<float, 3>;

// A power curve with a straight part near black.
double undo_power_with_toe(double signal, double knee, double slope, double offset, double power) {
  return signal < knee ? signal / slope : std::pow((signal + offset) / (1 + offset), power);
}

// SMPTE ST 2084, as a fraction of the peak.
double undo_pq(double signal) {
  const double root = std::pow(signal, 4096.0 / (2523 * 128));
  const double ratio = std::max(root - 3424.0 / 4096, 0.0) / (2413.0 / 128 - 2392.0 / 128 * root);
  return std::pow(ratio, 16384.0 / 2610);
}

// The light of the scene, from 0 to 1 (BT.2100, table 5).
double undo_hlg(double signal) {
  if (signal <= 0.5) return signal * signal / 3;
  return (std::exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

double light_of(int sample, const SampleMeaning& meaning) {
  const double signal =
      std::clamp(1.0 * (sample - meaning.black) / (meaning.white - meaning.black), 0.0, 1.0);
  if (signal == 0) return 0;
  switch (meaning.transfer) {
    case Transfer::srgb:
      return undo_power_with_toe(signal, 0.04045, 12.92, 0.055, 2.4);
    case Transfer::power:
      return std::pow(signal, meaning.exponent);
    case Transfer::bt709:
      return undo_power_with_toe(signal, 0.08124, 4.5, 0.0993, 1 / 0.45);
    case Transfer::smpte240:
      return undo_power_with_toe(signal, 0.0913, 4, 0.1115, 1 / 0.45);
    case Transfer::log100:
      return std::pow(10, 2 * (signal - 1));
    case Transfer::log316:
      return std::pow(10, 2.5 * (signal - 1));
    case Transfer::smpte428:
      return std::pow(signal, 2.6) * 52.37 / 48;
    case Transfer::pq:
      return undo_pq(signal) * kPqPeak / kReferenceWhite;
    case Transfer::hlg:
      return undo_hlg(signal);
  }
  return 0;
}

std::uint8_t srgb_level_of(double light) {
  light = std::clamp(light, 0.0, 1.0);
  const double signal =
      light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
  return static_cast<std::uint8_t>(std::lround(255 * signal));
}

// A table of value_of(i) for every 16-bit i.
template <class Value, class Function>
std::vector<Value> tabulate(const Function& value_of) {
  std::vector<Value> table(kLevels);
  for (int i = 0; i < kLevels; ++i) table[i] = static_cast<Value>(value_of(i));
  return table;
}

// Calls convert(from, to, colors) for each pixel, and copies its alpha.
template <class Convert>
void convert_pixels(const DeepRaster& deep, Raster& raster, const Convert& convert) {
  raster.allocate(deep.width, deep.height, deep.channels);
  const int colors = deep.channels < 3 ? 1 : 3;
  const std::span<const std::uint16_t> samples = deep.samples();
  for (std::size_t i = 0; i < samples.size(); i += deep.channels) {
    convert(&samples[i], raster.data + i, colors);
    if (deep.channels > colors) raster.data[i + colors] = to_8_bits(samples[i + colors], 65535);
  }
}

// Gives the light that a display shows for an HDR pixel, in sRGB's primaries.
class HdrDisplay {
 public:
  explicit HdrDisplay(const SampleMeaning& meaning)
      : light_(tabulate<float>([&](int sample) { return light_of(sample, meaning); })),
        primaries_(primaries_in_srgb(meaning.primaries)),
        is_hlg_(meaning.transfer == Transfer::hlg) {}

  Light show(const std::uint16_t* pixel, bool gray) const {
    Light light{};
    for (int i = 0; i < 3; ++i) {
      for (int c = 0; c < 3; ++c) light[c] += light_[pixel[gray ? 0 : i]] * primaries_[i][c];
    }
    if (!is_hlg_) return light;
    const float luminance = 0.2126F * light[0] + 0.7152F * light[1] + 0.0722F * light[2];
    const float gain = static_cast<float>(kHlgPeak / kReferenceWhite) *
                       std::pow(std::max(luminance, 0.0F), 1.2F - 1);
    for (float& channel : light) channel *= gain;
    return light;
  }

 private:
  std::vector<float> light_;
  ColorMatrix primaries_;
  bool is_hlg_;
};

// The factor that brings `light` into 0..1. Up to half of white it is 1. From there, Reinhard's
// extended curve bends so that `peak` lands on white; it is straight if `peak` is white already.
float highlight_gain(float light, float peak) {
  constexpr float kKnee = 0.5F;
  if (light <= kKnee) return 1;
  const float over = (light - kKnee) / (1 - kKnee);
  const float top = (peak - kKnee) / (1 - kKnee);
  return (kKnee + (1 - kKnee) * over * (1 + over / (top * top)) / (1 + over)) / light;
}

// A pixel's channels share one gain, which keeps its hue. Colors outside sRGB are clipped.
void tone_map(const DeepRaster& deep, const SampleMeaning& meaning, Raster& raster) {
  const HdrDisplay display(meaning);
  const bool gray = deep.channels < 3;
  const std::span<const std::uint16_t> samples = deep.samples();
  float peak = 1;
  for (std::size_t i = 0; i < samples.size(); i += deep.channels) {
    peak = std::max(peak, std::ranges::max(display.show(&samples[i], gray)));
  }
  const auto levels = tabulate<std::uint8_t>([](int i) { return srgb_level_of(i / 65535.0); });
  convert_pixels(deep, raster, [&](const std::uint16_t* from, std::uint8_t* to, int colors) {
    const Light light = display.show(from, gray);
    const float gain = highlight_gain(std::ranges::max(light), peak);
    for (int c = 0; c < colors; ++c) {
      to[c] = levels[std::lrint(std::clamp(light[c] * gain, 0.0F, 1.0F) * 65535)];
    }
  });
}

}  // namespace

void convert_samples(const DeepRaster& deep, const SampleMeaning& meaning, Raster& raster) {
  if (meaning.is_hdr()) return tone_map(deep, meaning, raster);
  const auto levels =
      tabulate<std::uint8_t>([&](int sample) { return srgb_level_of(light_of(sample, meaning)); });
  convert_pixels(deep, raster, [&](const std::uint16_t* from, std::uint8_t* to, int colors) {
    for (int c = 0; c < colors; ++c) to[c] = levels[from[c]];
  });
}

}  // namespace huffjpeg::imageio
