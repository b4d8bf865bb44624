// Color quantization: chooses a colormap, and turns pixels into its indexes.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/libjpeg/translation.h"

namespace huffjpeg::libjpeg {

// An entry of a Bayer matrix with 2^bits rows, from 0 to 4^bits - 1.
constexpr int bayer(unsigned x, unsigned y, int bits) {
  unsigned value = 0;
  for (int bit = 0; bit < bits; ++bit)
    value = value << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
  return static_cast<int>(value);
}

class Palette {
 public:
  // In one pass: evenly spaced levels of each channel, in every combination.
  void make_grid(j_decompress_ptr cinfo);
  void use_grid(j_decompress_ptr cinfo) const;

  static void require_color_count(j_decompress_ptr cinfo, int least);

  // In two passes: colors that suit these pixels, of three channels.
  static constexpr int kLeastFitted = 8;  // libjpeg refuses fewer
  void fit(j_decompress_ptr cinfo, ByteSpan pixels);

  // With whatever colormap the `cinfo` has now.
  void start_mapping(j_decompress_ptr cinfo);
  void map(const JSAMPLE* pixels, JDIMENSION y, JSAMPLE* out);

  void forget() { grid_ = nullptr; }

 private:
  using Color = std::array<int, 4>;

  int find_nearest(int cell);
  template <int kChannels>
  void map_to_grid(const JSAMPLE* pixels, JDIMENSION y, JSAMPLE* out);
  template <int kChannels, class Nearest>
  void diffuse(const JSAMPLE* pixels, JDIMENSION y, JSAMPLE* out, Nearest nearest);

  JSAMPARRAY grid_ = nullptr;
  int grid_colors_ = 0;
  Color levels_{};
  // What each channel's value adds to the index, with margins for a value that a pattern has moved.
  static constexpr int kMargin = 128;
  std::array<std::array<std::uint8_t, 256 + 2 * kMargin>, 4> grid_index_{};

  int channels_ = 0;
  int width_ = 0;
  bool is_grid_ = false;
  J_DITHER_MODE dither_ = JDITHER_NONE;
  Color weights_{};
  std::vector<Color> colors_;
  std::vector<std::int16_t> nearest_;  // for each cell of color space; -1 until it is needed
  std::vector<Color> errors_;          // that the last row left for this one, in sixteenths
};

}  // namespace huffjpeg::libjpeg
