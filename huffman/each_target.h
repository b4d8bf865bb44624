// For tests: runs a check once with each vector target that this build and this CPU have.
#pragma once

#include <gtest/gtest.h>

#include <array>
#include <cstdint>

#include "huffman/dispatch.h"

namespace huffjpeg {

template <class Check>
void for_each_target(const Check& check) {
  constexpr std::array<std::int64_t, 5> kTargets{HWY_STATIC_TARGET, HWY_SSE4, HWY_AVX2, HWY_AVX3,
                                                 HWY_AVX3_DL};
  for (int i = 0; i <= static_cast<int>(vectors_of_cpu()); ++i) {
    if ((kTargets[i] & HWY_TARGETS) == 0) continue;
    SCOPED_TRACE(hwy::TargetName(kTargets[i]));
    use_vectors(static_cast<Vectors>(i));
    check();
  }
  use_vectors();
}

}  // namespace huffjpeg
