// The weights that shrink one side of a picture: Lanczos's windowed sinc with three lobes,
// stretched by the ratio of the sizes, so that it keeps what the new size can show and little else.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace huffjpeg::resize {

inline constexpr int kWeightBits = 14;  // each output's weights add up to exactly 2 to this power
inline constexpr int kLobes = 3;

class Lanczos {
 public:
  // `length` is in input samples, and at least `outputs`. It has a fraction if the picture ends
  // inside its last sample, as a scaled JPEG does.
  void start(double length, int outputs);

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

}  // namespace huffjpeg::resize
