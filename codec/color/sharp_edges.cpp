#include "codec/color/sharp_edges.h"

#include <algorithm>
#include <cstdlib>

#include "huffman/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/color/sharp_edges.cpp"
#include <hwy/foreach_target.h>

#include "codec/simd/vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace huffjpeg::HWY_NAMESPACE {
#if HWY_TARGET == HWY_SCALAR
using plain::sum_of_sharp_steps;
#else
using namespace simd::HWY_NAMESPACE;

int sum_of_sharp_steps(const std::uint8_t* row, int width) {
  const auto steps_at = [&](int x) HWY_ATTR {
    const U8 own = hn::LoadU(kU8, row + x);
    const U8 before = hn::LoadU(kU8, row + x - 1);
    return hn::SaturatedSub(hn::Or(hn::SaturatedSub(own, before), hn::SaturatedSub(before, own)),
                            hn::Set(kU8, kGentleStep));
  };
  auto sums = hn::Zero(kU64);
  int x = 1;
  for (; x + kBytes < width; x += kBytes) sums = hn::Add(sums, hn::SumsOf8(steps_at(x)));
  sums = hn::Add(sums, hn::SumsOf8(hn::IfThenElseZero(hn::FirstN(kU8, width - x), steps_at(x))));
  return static_cast<int>(hn::GetLane(hn::SumOfLanes(kU64, sums)));
}

#endif
}  // namespace huffjpeg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace huffjpeg {

int plain::sum_of_sharp_steps(const std::uint8_t* row, int width) {
  int sum = 0;
  for (int x = 1; x < width; ++x) sum += std::max(std::abs(row[x] - row[x - 1]) - kGentleStep, 0);
  return sum;
}

int sum_of_sharp_steps(const std::uint8_t* row, int width) {
  return HUFFJPEG_KERNEL(sum_of_sharp_steps)(row, width);
}

}  // namespace huffjpeg
#endif
