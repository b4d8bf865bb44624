// From rows of pixels to a strip of planes, for all that the core's encoder does not take itself:
// other color spaces, any sampling, and smoothing. The arithmetic is libjpeg-turbo's.
#pragma once

#include <array>

#include "codec/libjpeg/translation.h"

namespace huffjpeg::libjpeg {

// Room for a strip of each plane, in whole blocks, with samples of one byte or two.
class StripPlanes {
 public:
  void prepare(const Frame& frame);
  JSAMPLE* row(int component, int y) { return const_cast<JSAMPLE*>(views_[component].row(y)); }
  std::span<const ImageView> views() const { return views_; }

 private:
  Buffer<JSAMPLE> samples_;
  InlineVector<ImageView, kMaxComponents> views_;
};

// Refuses what libjpeg cannot convert.
void check_conversion(j_compress_ptr cinfo);

// For JSAMPLE, or for 12 bits std::uint16_t.
template <class Sample>
class PlaneMaker {
 public:
  // The frame must outlive its use.
  void prepare(j_compress_ptr cinfo, const Frame& frame);
  void add_row(const Sample* pixels);
  // Smoothing needs a row below the strip too.
  bool has_rows_of(int strip) const;
  void make(int strip, StripPlanes& planes);

 private:
  enum class Conversion { none, to_ycbcr, to_ycck };

  // At full size. The edges of the image repeat, for a sample to the left and an MCU to the right.
  Sample* full_row(int component, int y);
  void convert(const Sample* pixels, PixelFormat format);
  void shrink(int component, int y, Sample* out);
  void smooth(int component, int y, int ratio, Sample* out);

  const Frame* frame_ = nullptr;
  Conversion conversion_ = Conversion::none;
  RgbLayout layout_{};
  int channels_ = 0;
  std::array<int, kMaxComponents> place_of_{};  // each component, in a pixel
  int smoothing_ = 0;
  int rows_ = 0;

  int padded_width_ = 0;
  std::size_t stride_ = 0;
  Buffer<Sample> full_;  // the latest rows: a strip, and one above and below it
  Buffer<Sample> pixels_;
  Buffer<std::int16_t> numbers_;
};

}  // namespace huffjpeg::libjpeg
