// The forward DCT (T.81 A.3.3), in fixed point, so that every CPU gives the same bytes. Samples
// with no fraction give libjpeg-turbo's exact coefficients.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "dct/block.h"
#include "dct/inverse_dct.h"

namespace huffjpeg::dct {

// Samples and unquantized coefficients carry this many bits below the point.
inline constexpr int kFractionBits = 4;
inline constexpr int kOne = 1 << kFractionBits;

// Samples are centered on zero. They may overshoot the 8-bit range up to this, in fixed point,
// before a 16-bit sum overflows.
inline constexpr int kMaxSample = 250 << kFractionBits;

// Transforms eight rows of samples into a row of blocks, a multiple of kBlockGroup.
void forward_dct(const std::int16_t* samples, std::ptrdiff_t stride, std::span<Block> blocks);

// The same and quantize() in one, for samples of 12 bits, which have no fraction.
void deep_forward_dct(const std::int16_t* samples, std::ptrdiff_t stride, const QuantTable& table,
                      std::span<Block> blocks);

namespace plain {
void forward_dct(const std::int16_t* samples, std::ptrdiff_t stride, std::span<Block> blocks);
}

// The weight of sample n in frequency k: the inverse transform's matrix, transposed.
constexpr int forward_weight(int k, int n) { return inverse_weight(8, n, k); }

// Rows come first. Two passes have a gain of 2^29, so with this shift after each, a coefficient
// lacks its lowest fraction bit, and is doubled.
inline constexpr int kPassShift = 15;

}  // namespace huffjpeg::dct
