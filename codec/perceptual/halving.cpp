#include "codec/perceptual/halving.h"

#include <algorithm>
#include <array>

#include "dct/forward_dct.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/perceptual/halving.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::perceptual::HWY_NAMESPACE {

// Unblending a hard edge overshoots, and the DCT has only so much room.
constexpr int kLargestHalved = 160 << dct::kFractionBits;
static_assert(kLargestHalved <= dct::kMaxSample);

// The compiler vectorizes these two.
void unblend(const std::int16_t* edge, std::int16_t* outside, int width) {
  for (int x = 0; x < width; ++x) {
    const auto jump = static_cast<std::int16_t>(edge[x] - outside[x]);
    outside[x] = static_cast<std::int16_t>(edge[x] + (jump >> 1));
  }
}

void blend(const std::uint8_t* alone, const std::int16_t* edge, const std::int16_t* unblended,
           int width, std::uint8_t* out) {
  constexpr int kHalf = 1 << (dct::kFractionBits - 1);
  for (int x = 0; x < width; ++x) {
    const auto shift = static_cast<std::int16_t>(edge[x] - unblended[x] + kHalf);
    const auto level = static_cast<std::int16_t>(alone[x] + (shift >> dct::kFractionBits));
    out[x] = static_cast<std::uint8_t>(std::clamp<std::int16_t>(level, 0, 255));
  }
}

#if HWY_TARGET == HWY_SCALAR
using plain::halve;
#else
using namespace simd::HWY_NAMESPACE;

// Of 32 columns, in eighths: the weight of each, and of its neighbor in the next pair.
constexpr std::array<std::int16_t, 32> halving_weights(std::int16_t inside, std::int16_t at_edge) {
  std::array<std::int16_t, 32> weights{};
  for (int x = 0; x < 32; ++x) weights[x] = x % 16 == 0 || x % 16 == 15 ? at_edge : inside;
  return weights;
}

void halve(const RowsToHalve& shared_rows) {
  alignas(64) static constexpr std::array kOwn = halving_weights(2, 3);
  alignas(64) static constexpr std::array kNeighbor = halving_weights(0, -1);
  const RowsToHalve rows = shared_rows;  // cannot alias the samples
  const auto columns = [&](int x) HWY_ATTR {
    return hn::Add(hn::LoadU(kI16, rows.upper + x), hn::LoadU(kI16, rows.lower + x));
  };
  const auto eighths = [&](int x, int phase) HWY_ATTR {
    const I16 neighbors = hn::OddEven(columns(x + 1), columns(x - 1));
    return hn::Add(sum_products(columns(x), hn::Load(kI16, &kOwn[phase])),
                   sum_products(neighbors, hn::Load(kI16, &kNeighbor[phase])));
  };
  for (int x = 0; x < rows.width; x += kShorts) {
    const I16 halved =
        quads_in_order(pack_rounded<3>(eighths(2 * x, 0), eighths(2 * x + kShorts, kShorts % 16)));
    const I16 held =
        hn::Min(hn::Max(halved, hn::Set(kI16, -kLargestHalved)), hn::Set(kI16, kLargestHalved));
    hn::StoreU(held, kI16, rows.out + x);
  }
}

#endif
}  // namespace huffjpeg::perceptual::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::perceptual {

void plain::halve(const RowsToHalve& rows) {
  using HWY_NAMESPACE::kLargestHalved;
  const auto column = [&](int x) { return rows.upper[x] + rows.lower[x]; };
  for (int x = 0; x < rows.width; ++x) {
    int eighths = 2 * (column(2 * x) + column(2 * x + 1));
    if (x % 8 == 0) eighths += column(2 * x) - column(2 * x - 1);
    if (x % 8 == 7) eighths += column(2 * x + 1) - column(2 * x + 2);
    rows.out[x] =
        static_cast<std::int16_t>(std::clamp((eighths + 4) >> 3, -kLargestHalved, kLargestHalved));
  }
}

void unblend(const std::int16_t* edge, std::int16_t* outside, int width) {
  HUFFJPEG_KERNEL(unblend)(edge, outside, width);
}

void blend(const std::uint8_t* alone, const std::int16_t* edge, const std::int16_t* unblended,
           int width, std::uint8_t* out) {
  HUFFJPEG_KERNEL(blend)(alone, edge, unblended, width, out);
}

void halve(const RowsToHalve& rows) { HUFFJPEG_KERNEL(halve)(rows); }

}  // namespace huffjpeg::perceptual
#endif
