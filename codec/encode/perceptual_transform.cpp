#include "codec/encode/perceptual_transform.h"

#include <algorithm>

#include "codec/color/upsample.h"
#include "codec/perceptual/chroma.h"
#include "codec/perceptual/clipping.h"
#include "codec/perceptual/luma_correction.h"
#include "codec/perceptual/rounding.h"
#include "codec/perceptual/trellis.h"
#include "dct/forward_dct.h"
#include "dct/inverse_dct.h"

namespace huffjpeg {
namespace {

constexpr int kLuma = 0;
constexpr int kCb = 1;
constexpr int kCr = 2;
constexpr int kUpsampledRow = 8;

}  // namespace

PerceptualTransform::PerceptualTransform(const Quantizer& quantizer,
                                         std::span<perceptual::TableFit> fits)
    : quantizer_(quantizer),
      frame_(quantizer.frame()),
      fits_(fits),
      search_(quantizer.effort() == Effort::best && fits.empty()),
      width_(frame_.mcus_across * frame_.mcu_width()),
      samples_(frame_),
      masking_(quantizer.model(), frame_),
      full_rows_{perceptual::FullRow(width_), perceptual::FullRow(width_)},
      unquantized_cr_(frame_.components.back().pitch),
      decoded_stride_(round_up(width_, kVectorSlack) + 3 * kVectorSlack),
      decoded_(Buffer<std::uint8_t>::zeroed(2 * (kUpsampledRow + 1) * decoded_stride_)) {}

void PerceptualTransform::run(const ImageView& pixels, int top, dct::Block* strip) {
  samples_.load(pixels, top);
  if (search_ && frame_.max_horizontal == 2) average_chroma(pixels, top);
  masking_.note_brightness(samples_.row(kLuma, 0), samples_.stride(kLuma));
  if (frame_.component_count() > 1) {
    code_chroma(strip);
    correct_luma(pixels, top);
  }
  code_luma(strip);
}

void PerceptualTransform::average_chroma(const ImageView& pixels, int top) {
  const int down = frame_.max_vertical;
  for (int y = 0; y < 8; ++y) {
    for (int i = 0; i < down; ++i) full_rows_[i].load(pixels, top + y * down + i);
    perceptual::average_by_brightness(full_rows_[0], full_rows_[down - 1], samples_.row(kCb, y),
                                      samples_.row(kCr, y));
  }
}

void PerceptualTransform::code_chroma(dct::Block* strip) {
  const std::span cb = frame_.components[kCb].row(strip, 0);
  const std::span cr = frame_.components[kCr].row(strip, 0);
  dct::forward_dct(samples_.row(kCb, 0), samples_.stride(kCb), cb);
  dct::forward_dct(samples_.row(kCr, 0), samples_.stride(kCr), cr);
  masking_.note_colors(cb.data(), cr.data());

  std::ranges::copy(cr, unquantized_cr_.data());
  quantize(kCr, cr, masking_.weigh(strip, kCr, quantizer_.steps(kCr)).data());
  perceptual::offset_cr_error({unquantized_cr_.data(), cr.size()}, cr.data(), quantizer_.steps(kCr),
                              quantizer_.model().cr_into_cb, cb.data());
  quantize(kCb, cb, masking_.weigh(strip, kCb, quantizer_.steps(kCb)).data());
  decode_chroma(strip, kCb);
  decode_chroma(strip, kCr);
}

// Rows start one vector in, to leave room for the upsampler's index -1.
std::uint8_t* PerceptualTransform::decoded_row(int component, int y) {
  return &decoded_[((component - kCb) * (kUpsampledRow + 1) + y) * decoded_stride_ + kVectorSlack];
}

void PerceptualTransform::decode_chroma(const dct::Block* strip, int component) {
  const Component& layout = frame_.components[component];
  dct::inverse_dct(layout.row(strip, 0), layout.quant, 8, decoded_row(component, 0),
                   decoded_stride_);
  const int width = 8 * frame_.mcus_across;
  for (int y = 0; y < 8; ++y) {
    std::uint8_t* row = decoded_row(component, y);
    row[-1] = row[0];
    row[width] = row[width - 1];
  }
}

// A decoder blends the strip's first and last rows with the strips above and below. Here their own
// chroma stands in, so that strips stay independent.
const std::uint8_t* PerceptualTransform::upsampled_chroma(int component, int y) {
  const int across = frame_.max_horizontal;
  const int down = frame_.max_vertical;
  if (across == 1) return decoded_row(component, y);
  const int near = y / down;
  const int far = down == 1 ? near : std::clamp(near + (y % 2 == 0 ? -1 : 1), 0, 7);
  std::uint8_t* out = decoded_row(component, kUpsampledRow);
  upsample({.filter = choose_filter(across, down, divide_up(frame_.width, across)),
            .ratio_across = across,
            .odd_row = y % 2 == 1,
            .near = decoded_row(component, near),
            .far = decoded_row(component, far),
            .width = width_ / across},
           out);
  return out;
}

void PerceptualTransform::correct_luma(const ImageView& pixels, int top) {
  const bool subsampled = frame_.max_horizontal == 2;
  perceptual::FullRow& full = full_rows_[0];
  for (int y = 0; y < frame_.mcu_height(); ++y) {
    if (subsampled) full.load(pixels, top + y);
    perceptual::correct_luma({.luma = samples_.row(kLuma, y),
                              .cb = subsampled ? full.component(kCb) : samples_.row(kCb, y),
                              .cr = subsampled ? full.component(kCr) : samples_.row(kCr, y),
                              .decoded_cb = upsampled_chroma(kCb, y),
                              .decoded_cr = upsampled_chroma(kCr, y),
                              .width = width_},
                             quantizer_.model().correction);
  }
}

void PerceptualTransform::code_luma(dct::Block* strip) {
  const Component& layout = frame_.components[kLuma];
  const auto samples = [&](int y) {
    return perceptual::LumaBlocks{samples_.row(kLuma, 8 * y), samples_.stride(kLuma), layout.pitch,
                                  &layout.quant};
  };
  for (int y = 0; y < layout.vertical; ++y) {
    perceptual::overshoot(samples(y));
    dct::forward_dct(samples(y).samples, samples(y).stride, layout.row(strip, y));
  }
  const std::span weights = masking_.weigh(strip, kLuma, quantizer_.steps(kLuma));
  for (int y = 0; y < layout.vertical; ++y) {
    const auto quantize_from = [&](std::span<dct::Block> blocks, int first) {
      quantize(kLuma, blocks, &weights[y * layout.pitch + first]);
    };
    quantize_from(layout.row(strip, y), 0);
    if (search_) perceptual::follow_overshoot(samples(y), layout.row(strip, y), quantize_from);
  }
}

void PerceptualTransform::quantize(int component, std::span<dct::Block> blocks,
                                   const perceptual::BlockWeight* weights) {
  if (!fits_.empty()) {
    // Blocks that pad the row hold whatever the vector code left there.
    fits_[component].add(blocks.first(frame_.components[component].blocks_across), weights);
  }
  const auto method = search_ ? perceptual::quantize_by_trellis : perceptual::quantize_greedily;
  method(blocks, weights, quantizer_.steps(component),
         perceptual::Prices::typical(channel_of(component)));
}

}  // namespace huffjpeg
