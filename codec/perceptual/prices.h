// What AC levels will cost in bits, for choosing between them before the image's codes exist.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>

#include "dct/block.h"
#include "dct/quantize.h"

namespace huffjpeg::perceptual {

class Prices {
 public:
  // From the typical codes of T.81 K.3.3.2.
  static const Prices& typical(dct::Channel channel);

  // A level that is not 0, after `run` zeros: its symbols and its extra bits (F.1.2.2).
  float level(int run, int value) const {
    return bits_[std::bit_width(static_cast<unsigned>(std::abs(value)))][run];
  }

  // Ending a block whose last level is at `last`.
  float end(int last) const { return last < dct::kBlockSize - 1 ? end_of_block_ : 0; }

  // level(), roughly, for vectors of bytes: in quarters of a bit, indexed by the run of zeros
  // before a level of 1 (small) or a larger one. Longer runs count as kLongestRun.
  static constexpr int kLongestRun = 15;
  alignas(16) std::array<std::uint8_t, kLongestRun + 1> of_small{};
  std::array<std::uint8_t, kLongestRun + 1> of_large{};

 private:
  explicit Prices(dct::Channel channel);

  static constexpr int kSizes = 11;
  std::array<std::array<float, dct::kBlockSize>, kSizes> bits_{};
  float end_of_block_ = 0;
};

}  // namespace huffjpeg::perceptual
