// The weights that resize one side of a picture. In shrinking, the filter is stretched by the ratio
// of the sizes, so that it keeps what the new size can show and little else.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::resampling {

inline constexpr int kWeightBits = 14;  // each output's weights add up to exactly 2 to this power

// One side of the input.
struct Side {
  int samples = 0;
  // The stretch that the output shows, where sample i lies from i to i + 1. It may stop short of
  // the ends, or in shrinking pass them by less than half of an output.
  double from = 0;
  double to = 0;
};

class Weights {
 public:
  void start(const Side& input, int outputs, ResizeFilter filter);
  // More than the outputs that any one input has a part in.
  static int most_reached(const Side& input, int outputs);

  int inputs() const { return inputs_; }
  int outputs() const { return static_cast<int>(reaches_.size()); }

  // The inputs of an output are first() to end() - 1. Neither falls as the output rises.
  int first(int output) const { return reaches_[output].first; }
  int end(int output) const { return reaches_[output].end; }
  const std::int16_t* weights(int output) const { return &weights_[output * pitch_]; }

  // How many outputs the first `inputs` inputs are enough for.
  int outputs_from(int inputs) const;

 private:
  struct Reach {
    int first;
    int end;
  };

  int inputs_ = 0;
  std::size_t pitch_ = 0;
  std::vector<Reach> reaches_;
  std::vector<std::int16_t> weights_;
  std::vector<double> running_sums_;
};

}  // namespace huffjpeg::resampling
