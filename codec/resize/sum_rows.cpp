#include "codec/resize/sum_rows.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "codec/resize/weights.h"
#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/resize/sum_rows.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::resampling::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR

void sum_rows(const RowSum& sum) { plain::sum_rows<std::uint8_t>(sum, 255); }

#else
using namespace simd::HWY_NAMESPACE;

// Rows are taken in pairs. The last vector of a row overlaps the one before it.
void sum_rows(const RowSum& shared_sum) {
  if (shared_sum.width < kBytes) return plain::sum_rows<std::uint8_t>(shared_sum, 255);
  const RowSum sum = shared_sum;  // cannot alias the samples
  constexpr int kInts = kBytes / 4;
  for (int next = 0; next < sum.width; next += kBytes) {
    const int x = std::min(next, sum.width - kBytes);
    std::array<I32, 4> totals;
    for (int i = 0; i < 4; ++i) {
      totals[i] =
          sum.so_far != nullptr ? hn::LoadU(kI32, sum.so_far + next + i * kInts) : hn::Zero(kI32);
    }
    const auto load = [&](int y) HWY_ATTR { return hn::LoadU(kU8, sum.rows + y * sum.stride + x); };
    const auto add = [&](U8 upper, U8 lower, I16 weights) HWY_ATTR {
      const std::array pairs = {hn::InterleaveLower(kU8, upper, lower),
                                hn::InterleaveUpper(kU8, upper, lower)};
      for (int i = 0; i < 2; ++i) {
        totals[2 * i] = hn::Add(totals[2 * i], sum_products(widen_lower(pairs[i]), weights));
        totals[2 * i + 1] =
            hn::Add(totals[2 * i + 1], sum_products(widen_upper(pairs[i]), weights));
      }
    };
    int y = 0;
    for (; y + 1 < sum.count; y += 2) add(load(y), load(y + 1), load_pair(sum.weights + y));
    if (y < sum.count) add(load(y), hn::Zero(kU8), hn::Set(kI16, sum.weights[y]));

    if (sum.out == nullptr) {
      for (int i = 0; i < 4; ++i) hn::StoreU(totals[i], kI32, sum.for_later + next + i * kInts);
    } else {
      hn::StoreU(pack(pack_rounded<kWeightBits>(totals[0], totals[1]),
                      pack_rounded<kWeightBits>(totals[2], totals[3])),
                 kU8, sum.out + x);
    }
  }
}

#endif
}  // namespace huffjpeg::resampling::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg::resampling {

// A caller's 16-bit samples need not be aligned, hence memcpy().
template <class Sample>
void plain::sum_rows(const RowSum& sum, int most) {
  for (int x = 0; x < sum.width; ++x) {
    std::int32_t total = sum.so_far != nullptr ? sum.so_far[x] : 0;
    Sample sample = 0;
    for (int y = 0; y < sum.count; ++y) {
      std::memcpy(&sample, sum.rows + y * sum.stride + x * sizeof sample, sizeof sample);
      total += sum.weights[y] * sample;
    }
    if (sum.out == nullptr) {
      sum.for_later[x] = total;
    } else {
      sample = static_cast<Sample>(std::clamp(((total >> (kWeightBits - 1)) + 1) >> 1, 0, most));
      std::memcpy(sum.out + x * sizeof sample, &sample, sizeof sample);
    }
  }
}

template void plain::sum_rows<std::uint8_t>(const RowSum&, int);
template void plain::sum_rows<std::uint16_t>(const RowSum&, int);

void sum_rows(const RowSum& sum) { HUFFJPEG_KERNEL(sum_rows)(sum); }

}  // namespace huffjpeg::resampling
#endif
