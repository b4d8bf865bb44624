// How far one picture is from another.
#pragma once

#include "huffjpeg/image.h"

namespace huffjpeg::jpegtool {

struct Difference {
  int largest = 0;  // in any one sample
  double psnr = 0;  // in decibels, over all samples; infinite if they are equal
  double ssim = 0;  // of luma: the mean over 8x8 windows, 4 pixels apart; 1 if they are equal
};

// The pictures have one size. If one is gray and the other rgb, both count as rgb.
Difference measure_difference(const ImageView& a, const ImageView& b);

}  // namespace huffjpeg::jpegtool
