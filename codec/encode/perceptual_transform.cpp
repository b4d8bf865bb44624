#include "codec/encode/perceptual_transform.h"

#include <algorithm>

#include "codec/perceptual/chroma.h"
#include "codec/perceptual/clipping.h"
#include "codec/perceptual/luma_correction.h"
#include "codec/perceptual/rounding.h"
#include "codec/perceptual/trellis.h"
#include "dct/forward_dct.h"

namespace huffjpeg {
namespace {

constexpr int kLuma = 0;
constexpr int kCb = 1;
constexpr int kCr = 2;

}  // namespace

void PerceptualTransform::prepare(const Plan& plan, TableFits* fits) {
  plan_ = &plan;
  fits_ = fits;
  samples_.prepare(frame());
  masking_.prepare(plan.model, frame());
  if (frame().component_count() == 1) return;

  const int across = frame().max_horizontal;
  const int down = frame().max_vertical;
  const int pitch = frame().components[kCr].pitch;
  for (perceptual::FullRow& row : full_rows_)
    row.prepare(frame().mcus_across * frame().mcu_width());
  unquantized_cr_.grow(pitch);
  // A decoder blends the strip's first and last rows with the strips above and below. Here each
  // strip is taken for a whole picture, so that strips stay independent.
  for (Plane& plane : decoded_) {
    plane.prepare({.ratio_across = across,
                   .ratio_down = down,
                   .filter = choose_filter(across, down, divide_up(frame().width, across)),
                   .blocks = pitch,
                   .width = 8 * frame().mcus_across,
                   .height = 8,
                   .rows = 8});
  }
}

void PerceptualTransform::run(const Source& source, int strip, dct::Block* blocks) {
  // Planes that are subsampled already no longer tell each pixel's own chroma.
  const bool subsampled = frame().max_horizontal == 2;
  const bool has_full_chroma = !subsampled || !source.is_planar();
  const int top = strip * frame().mcu_height() - source.first_row;
  samples_.load(source, strip);
  if (searches() && subsampled && has_full_chroma) average_chroma(source.pixels, top);
  masking_.note_brightness(samples_.row(kLuma, 0), samples_.stride(kLuma));
  if (frame().component_count() > 1) {
    code_chroma(blocks);
    if (has_full_chroma) correct_luma(source.pixels, top, blocks);
  }
  code_luma(blocks);
}

void PerceptualTransform::average_chroma(const ImageView& pixels, int top) {
  const int down = frame().max_vertical;
  for (int y = 0; y < 8; ++y) {
    for (int i = 0; i < down; ++i) full_rows_[i].load(pixels, top + y * down + i);
    perceptual::average_by_brightness(full_rows_[0], full_rows_[down - 1], samples_.row(kCb, y),
                                      samples_.row(kCr, y));
  }
}

void PerceptualTransform::code_chroma(dct::Block* strip) {
  const std::span cb = frame().components[kCb].row(strip, 0);
  const std::span cr = frame().components[kCr].row(strip, 0);
  dct::forward_dct(samples_.row(kCb, 0), samples_.stride(kCb), cb);
  dct::forward_dct(samples_.row(kCr, 0), samples_.stride(kCr), cr);
  masking_.note_colors(cb.data(), cr.data());

  std::ranges::copy(cr, unquantized_cr_.data());
  quantize(kCr, cr, masking_.weigh(strip, kCr, plan_->steps[kCr]).data());
  perceptual::offset_cr_error({unquantized_cr_.data(), cr.size()}, cr.data(), plan_->steps[kCr],
                              plan_->model.cr_into_cb, cb.data());
  quantize(kCb, cb, masking_.weigh(strip, kCb, plan_->steps[kCb]).data());
}

void PerceptualTransform::correct_luma(const ImageView& pixels, int top, const dct::Block* strip) {
  decoded_[0].transform(frame().components[kCb], strip);
  decoded_[1].transform(frame().components[kCr], strip);
  const bool subsampled = frame().max_horizontal == 2;
  perceptual::FullRow& full = full_rows_[0];
  for (int y = 0; y < frame().mcu_height(); ++y) {
    if (subsampled) full.load(pixels, top + y);
    perceptual::correct_luma({.luma = samples_.row(kLuma, y),
                              .cb = subsampled ? full.component(kCb) : samples_.row(kCb, y),
                              .cr = subsampled ? full.component(kCr) : samples_.row(kCr, y),
                              .decoded_cb = decoded_[0].upsampled(y, 0),
                              .decoded_cr = decoded_[1].upsampled(y, 0),
                              .width = full.width()},
                             plan_->model.correction);
  }
}

void PerceptualTransform::code_luma(dct::Block* strip) {
  const Component& layout = frame().components[kLuma];
  const auto samples = [&](int y) {
    return perceptual::LumaBlocks{samples_.row(kLuma, 8 * y), samples_.stride(kLuma), layout.pitch,
                                  &layout.quant};
  };
  for (int y = 0; y < layout.vertical; ++y) {
    perceptual::overshoot(samples(y));
    dct::forward_dct(samples(y).samples, samples(y).stride, layout.row(strip, y));
  }
  const std::span weights = masking_.weigh(strip, kLuma, plan_->steps[kLuma]);
  for (int y = 0; y < layout.vertical; ++y) {
    const auto quantize_from = [&](std::span<dct::Block> blocks, int first) {
      quantize(kLuma, blocks, &weights[y * layout.pitch + first]);
    };
    quantize_from(layout.row(strip, y), 0);
    if (searches()) perceptual::follow_overshoot(samples(y), layout.row(strip, y), quantize_from);
  }
}

void PerceptualTransform::quantize(int component, std::span<dct::Block> blocks,
                                   const perceptual::BlockWeight* weights) {
  if (fits_ != nullptr) {
    // Blocks that pad the row hold whatever the vector code left there.
    (*fits_)[component]->add(blocks.first(frame().components[component].blocks_across), weights);
  }
  const auto method = searches() ? perceptual::quantize_by_trellis : perceptual::quantize_greedily;
  method(blocks, weights, plan_->steps[component],
         perceptual::Prices::typical(channel_of(component)));
}

}  // namespace huffjpeg
