// For tests and the benchmark: 12-bit and lossless JPEGs, which Debian's libjpeg-turbo cannot
// write.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg::test {

// The same coefficients under a precision of 12, with every quantization step multiplied by 16.
std::vector<std::uint8_t> as_12_bit(std::span<const std::uint8_t> jpeg);

struct Samples {
  int width = 0;
  int height = 0;
  int components = 1;
  int precision = 8;
  std::vector<std::uint16_t> values{};  // pixel by pixel

  int at(int x, int y, int c) const {
    return values[(static_cast<std::size_t>(y) * width + x) * components + c];
  }
};

// The picture's channels as the top bits, and noise below them.
Samples deepened(const Image& image, int precision);

struct LosslessSettings {
  int predictor = 1;
  int point_transform = 0;
  int restart_rows = 0;
  bool interleaved = true;
  // The first component's factors. The others are 1x1, and keep the top left sample of each MCU.
  Sampling first{};
};

// T.81 annex H, written as plainly as it can be.
std::vector<std::uint8_t> lossless_jpeg(const Samples& samples,
                                        const LosslessSettings& settings = {});

}  // namespace huffjpeg::test
