#include "dct/quantize.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "dct/forward_dct.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dct/quantize.cpp"
#include <hwy/foreach_target.h>

#include "dct/division-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::dct::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::quantize;
#else
using namespace simd::HWY_NAMESPACE;

void quantize(std::span<Block> blocks, const Divisors& divisors) {
  constexpr int kAtOnce = std::min(kBlockSize, 4 * kShorts);  // their divisors fit in registers
  for (int first = 0; first < kBlockSize; first += kAtOnce) {
    std::array<Division, kAtOnce / kShorts> divisions;
    for (int i = 0; i < kAtOnce / kShorts; ++i) divisions[i] = {divisors, first + i * kShorts};
    for (Block& block : blocks) {
      HWY_UNROLL(4)
      for (int i = 0; i < kAtOnce / kShorts; ++i) {
        std::int16_t* const values = &block[first + i * kShorts];
        const I16 value = hn::Load(kI16, values);
        const U16 level = divisions[i].quotient(
            hn::Add(hn::BitCast(kU16, hn::Abs(value)), divisions[i].half_step));
        hn::Store(with_sign_of(hn::BitCast(kI16, level), value), kI16, values);
      }
    }
  }
}

#endif
}  // namespace huffjpeg::dct::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::dct {
namespace {

// T.81 tables K.1 and K.2, row by row.
// clang-format off
constexpr std::array<std::uint8_t, kBlockSize> kLumaSteps = {
    16, 11, 10, 16,  24,  40,  51,  61,
    12, 12, 14, 19,  26,  58,  60,  55,
    14, 13, 16, 24,  40,  57,  69,  56,
    14, 17, 22, 29,  51,  87,  80,  62,
    18, 22, 37, 56,  68, 109, 103,  77,
    24, 35, 55, 64,  81, 104, 113,  92,
    49, 64, 78, 87, 103, 121, 120, 101,
    72, 92, 95, 98, 112, 100, 103,  99};
constexpr std::array<std::uint8_t, kBlockSize> kChromaSteps = {
    17, 18, 24, 47, 99, 99, 99, 99,
    18, 21, 26, 66, 99, 99, 99, 99,
    24, 26, 56, 99, 99, 99, 99, 99,
    47, 66, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99,
    99, 99, 99, 99, 99, 99, 99, 99};
// clang-format on

}  // namespace

QuantTable example_quant_table(Channel channel) {
  const auto& steps = channel == Channel::luma ? kLumaSteps : kChromaSteps;
  QuantTable table{};
  for (int k = 0; k < kBlockSize; ++k) table[k] = steps[kNaturalIndex[k]];
  return table;
}

QuantTable standard_quant_table(Channel channel, double quality) {
  QuantTable table = example_quant_table(channel);
  for (std::uint16_t& step : table) step = scaled_step(step, quality_percent(quality), 255);
  return table;
}

Divisors::Divisors(const QuantTable& table) {
  // From this step on, every coefficient of 8-bit samples rounds to zero.
  constexpr unsigned kCoarsest = 2049;
  for (int k = 0; k < kBlockSize; ++k)
    set(k, std::clamp<unsigned>(table[k], 1, kCoarsest) << kFractionBits);
}

// With 2^s < d <= 2^(s + 1), n * ceil(2^(16 + s) / d) >> (16 + s) is exactly n / d for n < 2^15.
void Divisors::set(int k, unsigned divisor) {
  const auto s = static_cast<unsigned>(std::bit_width(divisor - 1)) - 1;
  half_step[k] = static_cast<std::uint16_t>(divisor / 2);
  reciprocal[k] = static_cast<std::uint16_t>(((1U << (16 + s)) + divisor - 1) / divisor);
  shift[k] = static_cast<std::uint16_t>(1U << (16 - s));
}

void plain::quantize(std::span<Block> blocks, const Divisors& divisors) {
  for (Block& block : blocks) {
    for (int k = 0; k < kBlockSize; ++k) {
      const int half = divisors.half_step[k];
      const int level = (std::abs(block[k]) + half) / (2 * half);
      block[k] = static_cast<std::int16_t>(block[k] < 0 ? -level : level);
    }
  }
}

void quantize(std::span<Block> blocks, const Divisors& divisors) {
  HUFFJPEG_KERNEL(quantize)(blocks, divisors);
}

}  // namespace huffjpeg::dct
#endif
