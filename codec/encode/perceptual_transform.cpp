#include "codec/encode/perceptual_transform.h"

#include <algorithm>

#include "codec/perceptual/clipping.h"
#include "codec/perceptual/halving.h"
#include "codec/perceptual/luma_correction.h"
#include "codec/perceptual/trellis.h"
#include "dct/forward_dct.h"

namespace huffjpeg {
namespace {

constexpr int kLuma = 0;
constexpr int kCb = 1;
constexpr int kCr = 2;

constexpr std::size_t kBlocksAtOnce = perceptual::kPrunedAtOnce;  // they stay in the fastest cache

}  // namespace

void PerceptualTransform::prepare(const Plan& plan) {
  plan_ = &plan;
  samples_.prepare_finely(frame());
  masking_.prepare(frame());
  rings_.grow(frame().components[kLuma].pitch * frame().max_vertical);
  worths_.fill_with_zeros(kBlocksAtOnce);
  for (int c = 0; c < frame().component_count(); ++c) {
    rounders_[c].prepare(plan.steps[c]);
    run_prices_[c] = perceptual::RunPrices(perceptual::Prices::typical(channel_of(c)));
  }
  if (plan.rounding == Plan::Rounding::trellis) shaper_.prepare();
  if (frame().component_count() == 1) return;

  const int across = frame().max_horizontal;
  const int down = frame().max_vertical;
  const int pitch = frame().components[kCr].pitch;
  // A decoder blends the strip's first and last rows with the strips above and below. So that
  // strips stay independent, each is taken for a whole picture, and decoded_row() adds an estimate
  // of the missing blend.
  blended_.fill_with_zeros(2 * row_room());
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
  samples_.load_finely(source, strip);
  masking_.note_brightness(samples_.row(kLuma, 0), samples_.stride(kLuma));
  if (frame().component_count() > 1) {
    code_chroma(blocks);
    if (!source.is_planar()) correct_luma(blocks);
  }
  code_luma(blocks);
}

void PerceptualTransform::code_chroma(dct::Block* strip) {
  const std::span cb = frame().components[kCb].row(strip, 0);
  const std::span cr = frame().components[kCr].row(strip, 0);
  dct::forward_dct(samples_.row(kCb, 0), samples_.stride(kCb), cb);
  dct::forward_dct(samples_.row(kCr, 0), samples_.stride(kCr), cr);
  masking_.note_colors(cb.data(), cr.data());

  quantize(kCr, cr, masking_.weigh(strip, kCr, plan_->steps[kCr]).data());
  quantize(kCb, cb, masking_.weigh(strip, kCb, plan_->steps[kCb]).data());
}

const std::uint8_t* PerceptualTransform::decoded_row(int component, int y) {
  const std::uint8_t* alone = decoded_[component - 1].upsampled(y, 0);
  const std::int16_t* unblended = samples_.unblended_row(component, y);
  const std::int16_t* edge = samples_.full_row(component, y);
  if (unblended == edge) return alone;
  std::uint8_t* out = &blended_[(component - 1) * row_room()];
  perceptual::blend(alone, edge, unblended, samples_.padded_width(), out);
  return out;
}

void PerceptualTransform::correct_luma(const dct::Block* strip) {
  decoded_[0].transform(frame().components[kCb], strip);
  decoded_[1].transform(frame().components[kCr], strip);
  for (int y = 0; y < frame().mcu_height(); ++y) {
    perceptual::correct_luma({.luma = samples_.row(kLuma, y),
                              .cb = samples_.full_row(kCb, y),
                              .cr = samples_.full_row(kCr, y),
                              .decoded_cb = decoded_row(kCb, y),
                              .decoded_cr = decoded_row(kCr, y),
                              .width = samples_.padded_width()},
                             plan_->model->correction);
  }
}

void PerceptualTransform::code_luma(dct::Block* strip) {
  const Component& layout = frame().components[kLuma];
  const auto samples = [&](int y) {
    return perceptual::LumaBlocks{samples_.row(kLuma, 8 * y), samples_.stride(kLuma), layout.pitch,
                                  &layout.quant, &rings_[y * layout.pitch]};
  };
  for (int y = 0; y < layout.vertical; ++y) {
    perceptual::overshoot(samples(y));
    dct::forward_dct(samples(y).samples, samples(y).stride, layout.row(strip, y));
  }
  quantize_luma(strip, masking_.weigh(strip, kLuma, plan_->steps[kLuma]).data());
  for (int y = 0; y < layout.vertical; ++y)
    perceptual::keep_means(samples(y), layout.row(strip, y));
}

void PerceptualTransform::quantize_luma(dct::Block* strip, const perceptual::BlockWeight* weights) {
  using perceptual::Tile;
  const Component& layout = frame().components[kLuma];
  const int real_blocks = frame().mcus_across * layout.horizontal;
  for (int left = 0; left < real_blocks; left += Tile::kMostAcross) {
    const int across = std::min(real_blocks - left, Tile::kMostAcross);
    const auto choose_levels = [&] {
      for (int y = 0; y < layout.vertical; ++y)
        quantize(kLuma, layout.row(strip, y).subspan(left, across),
                 &weights[y * layout.pitch + left]);
    };
    const Tile tile{samples_.row(kLuma, 0) + 8 * left,
                    samples_.stride(kLuma),
                    &layout.row(strip, 0)[left],
                    layout.pitch,
                    across,
                    layout.vertical};
    plan_->rounding == Plan::Rounding::trellis ? shaper_.shape(tile, layout.quant, choose_levels)
                                               : choose_levels();
  }
}

void PerceptualTransform::quantize(int component, std::span<dct::Block> blocks,
                                   const perceptual::BlockWeight* weights) {
  if (plan_->rounding == Plan::Rounding::trellis)
    return quantize_by_trellis(blocks, weights, plan_->steps[component], plan_->prices[component]);
  for (std::size_t first = 0; first < blocks.size(); first += kBlocksAtOnce) {
    const std::span some = blocks.subspan(first, std::min(kBlocksAtOnce, blocks.size() - first));
    rounders_[component].round(some, weights + first, worths_.data());
    perceptual::prune(some, worths_.data(), run_prices_[component]);
  }
}

}  // namespace huffjpeg
