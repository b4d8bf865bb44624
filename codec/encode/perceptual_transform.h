// A strip's way from pixels to levels at efforts balanced and best: the stages of
// codec/perceptual/, in order. Cr is coded first, then Cb, then luma, and each makes up for the
// errors of those before it.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/encode/quantizer.h"
#include "codec/encode/strip_samples.h"
#include "codec/perceptual/full_row.h"
#include "codec/perceptual/masking.h"
#include "codec/perceptual/table_fit.h"

namespace huffjpeg {

// Holds the working memory of one thread.
class PerceptualTransform {
 public:
  // With a fit for each component, it is a trial run: it shows them its blocks, and does no search.
  explicit PerceptualTransform(const Quantizer& quantizer,
                               std::span<perceptual::TableFit> fits = {});

  // Writes the quantized blocks of the strip that starts at row `top` of `pixels`.
  void run(const ImageView& pixels, int top, dct::Block* strip);

 private:
  void average_chroma(const ImageView& pixels, int top);
  void code_chroma(dct::Block* strip);
  void decode_chroma(const dct::Block* strip, int component);
  const std::uint8_t* upsampled_chroma(int component, int y);
  void correct_luma(const ImageView& pixels, int top);
  void code_luma(dct::Block* strip);
  void quantize(int component, std::span<dct::Block> blocks,
                const perceptual::BlockWeight* weights);
  std::uint8_t* decoded_row(int component, int y);

  const Quantizer& quantizer_;
  const Frame& frame_;
  std::span<perceptual::TableFit> fits_;
  bool search_;
  int width_;  // in whole MCUs
  StripSamples samples_;
  perceptual::Masking masking_;
  std::array<perceptual::FullRow, 2> full_rows_;
  Buffer<dct::Block> unquantized_cr_;
  std::ptrdiff_t decoded_stride_;
  Buffer<std::uint8_t> decoded_;  // for Cb and for Cr, eight rows, and a ninth to upsample into
};

}  // namespace huffjpeg
