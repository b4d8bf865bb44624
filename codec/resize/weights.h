// The weights that resize one side of a picture. In shrinking, the filter is stretched by the ratio
// of the sizes, so that it keeps what the new size can show and little else.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/color/plane.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::resampling {

inline constexpr int kWeightBits = 14;  // a weight of 1 is 2 to this power
inline constexpr int kFineBits = 8;     // the further bits of Precision::fine

// Pillow rounds each weight to 22 bits, and each pass to whole levels. Only a first pass that
// rounds exactly as Pillow's does keeps the result of the second within one level of Pillow's.
enum class Precision { usual, fine };

// One side of the input, where sample i lies from i to i + 1.
struct Side {
  int samples = 0;
  // The stretch that the output shows.
  double from = 0;
  double to = 0;
  // The fractions of the first and the last sample that lie outside the picture or the crop. Only
  // the samples of a scaled decode have any.
  double first_outside = 0;
  double last_outside = 0;
};

class Weights {
 public:
  void start(const Side& input, int outputs, ResizeFilter filter,
             Precision precision = Precision::usual);
  // The weights that give, from a subsampled plane, what `of_pixels` gives from the plane after it
  // is upsampled across and its first `skipped` pixels are left out.
  void start_before_upsampling(const Weights& of_pixels, const PlaneShape& plane, int skipped);
  // More than the outputs that any one input has a part in.
  static int most_reached(const Side& input, int outputs);

  int inputs() const { return inputs_; }
  int outputs() const { return static_cast<int>(reaches_.size()); }

  // The inputs of an output are first() to end() - 1. Neither falls as the output rises.
  int first(int output) const { return reaches_[output].first; }
  int end(int output) const { return reaches_[output].end; }
  // How many outputs the first `inputs` inputs are enough for.
  int outputs_from(int inputs) const;

  // The pass across takes inputs in pairs. So each output has the same even number of weights,
  // which are zero outside its reach. They start at an even input, its origin, and pass the last
  // input by at most one. After the last output there are more with no weight, up to a multiple of
  // this.
  static constexpr int kOutputsAtOnce = 16;
  int taps() const { return taps_; }
  int origin(int output) const { return origins_[output]; }
  std::span<const int> origins() const { return origins_; }
  const std::int16_t* weights(int output) const { return &weights_[index(output)]; }
  // What to add to each, with kFineBits more bits.
  bool is_fine() const { return !fine_parts_.empty(); }
  const std::int16_t* fine_parts(int output) const { return &fine_parts_[index(output)]; }

 private:
  struct Reach {
    int first;
    int end;
  };

  std::size_t index(int output) const { return static_cast<std::size_t>(output) * taps_; }
  void lay_out(Precision precision);
  void store(int output);

  int inputs_ = 0;
  int taps_ = 0;
  std::vector<Reach> reaches_;
  std::vector<int> origins_;
  std::vector<std::int16_t> weights_;
  std::vector<std::int16_t> fine_parts_;
  std::vector<double> exact_;  // the weights of one output, from its first input on, at any scale
};

}  // namespace huffjpeg::resampling
