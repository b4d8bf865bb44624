// Quantization (T.81 A.3.4): the one stage that loses information on purpose.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "dct/block.h"

namespace huffjpeg::dct {

// The largest magnitude that 8-bit JPEG can code for an AC coefficient (T.81 F.1.2.2.1).
inline constexpr int kMaxQuantized = 1023;

enum class Channel { luma, chroma };

// The example table of T.81 K.1.
QuantTable example_quant_table(Channel channel);

// How libjpeg scales a table for a quality of 1 to 100.
constexpr int quality_percent(double quality) {
  return static_cast<int>(quality < 50 ? 5000 / quality : 200 - 2 * quality);
}
constexpr std::uint16_t scaled_step(std::int64_t step, int percent, int most) {
  return static_cast<std::uint16_t>(std::clamp<std::int64_t>((step * percent + 50) / 100, 1, most));
}

// The example table for a quality, with steps held to 255.
QuantTable standard_quant_table(Channel channel, double quality);

// A table, prepared so that dividing is two multiplications.
struct Divisors {
  Divisors() = default;
  explicit Divisors(const QuantTable& table);
  // Sets zigzag position k. `divisor` has kFractionBits below the point, and is at least 3.
  void set(int k, unsigned divisor);

  alignas(64) QuantTable half_step{};  // in the fixed point of forward_dct()
  alignas(64) QuantTable reciprocal{};
  alignas(64) QuantTable shift{};  // as a multiplier: not every CPU shifts each lane on its own
};

// Divides the output of forward_dct() by the steps, in place, rounding to nearest. The samples
// must not have overshot their range.
void quantize(std::span<Block> blocks, const Divisors& divisors);

namespace plain {
void quantize(std::span<Block> blocks, const Divisors& divisors);
}

}  // namespace huffjpeg::dct
