// How far the samples of one picture are from another's.
#pragma once

#include "huffjpeg/image.h"

namespace huffjpeg::imageio {

struct SampleError {
  int largest = 0;
  double psnr = 0;  // over all channels; infinite for equal pictures
};

// The pictures must have the same size and format.
SampleError sample_error(const ImageView& a, const ImageView& b);

}  // namespace huffjpeg::imageio
