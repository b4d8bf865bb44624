// The output side of a decompression: passes over the picture, with the core's Renderer making
// rows. Each function that returns a bool gives false if the source suspended.
#pragma once

#include "codec/decode/renderer.h"
#include "codec/libjpeg/ac_prediction.h"
#include "codec/libjpeg/input_side.h"
#include "codec/libjpeg/palette.h"

namespace huffjpeg::libjpeg {

// Fills in the output's size and that of each component, as the scale and color space now say.
void calculate_output(j_decompress_ptr cinfo);

class OutputSide {
 public:
  explicit OutputSide(InputSide& input) : input_(input) {}
  void reset();

  // Reads the choices that hold for all passes, before the input side starts.
  void choose(j_decompress_ptr cinfo);
  void crop(j_decompress_ptr cinfo, JDIMENSION& x, JDIMENSION& width);

  void begin_pass(j_decompress_ptr cinfo);
  // Before its first row, a pass may have to see the whole picture to choose its colors.
  bool choose_colors(j_decompress_ptr cinfo);
  bool has_two_passes() const { return counts_colors_; }

  // Row `output_scanline`, or from there on an iMCU row. It is for the caller to count them.
  bool read_row(j_decompress_ptr cinfo, JSAMPROW out);
  bool read_raw_data(j_decompress_ptr cinfo, JSAMPIMAGE planes);

 private:
  void choose_conversion(j_decompress_ptr cinfo);
  void choose_quantization(j_decompress_ptr cinfo);
  void start_renderer(j_decompress_ptr cinfo);
  int strips_ready(j_decompress_ptr cinfo);
  bool read_on(j_decompress_ptr cinfo);
  const dct::Block* blocks_of(int strip, dct::Block* scratch);
  void note_strips(j_decompress_ptr cinfo, int strips, bool is_done);
  bool render(j_decompress_ptr cinfo, JSAMPROW out);
  // Fewer than 8 bits come from the core in 16, or else they would be scaled.
  bool is_repacked(j_decompress_ptr cinfo) const {
    return packing_ != Packing::none || cinfo->data_precision < 8;
  }
  bool make_pixels(j_decompress_ptr cinfo, JSAMPROW out);

  InputSide& input_;
  Renderer renderer_;
  AcPrediction prediction_;
  Palette palette_;

  OutputKind kind_;
  // What must be done to the core's pixels.
  enum class Packing { none, alpha_first, two_channels, rgb565 } packing_ = Packing::none;
  int left_ = 0;

  bool predicts_ = false;
  bool counts_colors_ = false;
  int next_strip_ = 0;  // of raw data
  Buffer<std::uint8_t> unpacked_;
  Buffer<std::uint8_t> pixels_;  // before quantization: a row, or with two passes all
  Buffer<dct::Block> scratch_;
};

}  // namespace huffjpeg::libjpeg
