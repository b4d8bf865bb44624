// What to encode, decided before any work: the frame with its sampling and tables, and how hard
// each stage is to try. planner.h fills it in.
#pragma once

#include <array>

#include "codec/frame/frame.h"
#include "codec/perceptual/model.h"
#include "codec/perceptual/prices.h"
#include "codec/perceptual/steps.h"
#include "dct/quantize.h"

namespace huffjpeg {

struct Plan {
  // How a coefficient becomes a level.
  enum class Rounding {
    nearest,
    greedy,   // by what its error is worth to the eye; see codec/perceptual/
    trellis,  // the same, with a search over the whole block, and shaping
  };

  Frame frame{};
  int restart_interval = 0;
  Rounding rounding = Rounding::nearest;
  bool optimal_codes = false;    // a progressive file always has them
  bool searches_script = false;  // of a progressive file
  int predictor = 0;             // of a lossless one; 0 if it is to be chosen

  std::array<dct::Divisors, kMaxComponents> divisors{};  // for rounding to the nearest
  const perceptual::Model* model = nullptr;              // for the others
  std::array<perceptual::Steps, 3> steps{};
  std::array<perceptual::ScanPrices, 3> prices{};  // for the trellis
};

inline dct::Channel channel_of(int component) {
  return component == 0 ? dct::Channel::luma : dct::Channel::chroma;
}

}  // namespace huffjpeg
