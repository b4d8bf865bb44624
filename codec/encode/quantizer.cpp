#include "codec/encode/quantizer.h"

#include <algorithm>
#include <utility>

#include "codec/encode/perceptual_transform.h"
#include "codec/perceptual/chroma.h"
#include "codec/perceptual/table_fit.h"

namespace huffjpeg {
namespace {

Frame frame_for(const ImageView& image, const EncodeOptions& options, double quality) {
  Frame frame{.width = image.width, .height = image.height, .components = {{.id = 1}}};
  if (image.format == PixelFormat::gray) {
    frame.color_space = ColorSpace::gray;
  } else {
    Subsampling subsampling = options.subsampling;
    if (subsampling == Subsampling::automatic) {
      subsampling = options.effort == Effort::fast ? Subsampling::s420
                                                   : perceptual::choose_subsampling(image, quality);
    }
    frame.components[0].horizontal = subsampling == Subsampling::s444 ? 1 : 2;
    frame.components[0].vertical = subsampling == Subsampling::s420 ? 2 : 1;
    frame.components.push_back({.id = 2});
    frame.components.push_back({.id = 3});
  }
  frame.lay_out();
  return frame;
}

}  // namespace

Quantizer::Quantizer(const ImageView& image, const EncodeOptions& options, double quality,
                     const perceptual::Model& model)
    : effort_(options.effort), model_(model), frame_(frame_for(image, options, quality)) {
  effort_ == Effort::fast ? use_standard_tables(quality) : use_steps(modelled_steps(quality));
  if (effort_ == Effort::best) use_steps(fitted_steps(image));
}

void Quantizer::use_standard_tables(double quality) {
  for (int c = 0; c < frame_.component_count(); ++c) {
    frame_.components[c].quant = dct::standard_quant_table(channel_of(c), quality);
    divisors_.emplace_back(frame_.components[c].quant);
  }
}

void Quantizer::use_steps(std::vector<perceptual::Steps> steps) {
  steps_ = std::move(steps);
  for (int c = 0; c < frame_.component_count(); ++c) frame_.components[c].quant = steps_[c].table;
}

std::vector<perceptual::Steps> Quantizer::modelled_steps(double quality) const {
  std::vector<perceptual::Steps> steps;
  steps.reserve(frame_.component_count());
  for (int c = 0; c < frame_.component_count(); ++c) {
    steps.emplace_back(model_, c, quality, Sampling{frame_.max_horizontal, frame_.max_vertical});
  }
  return steps;
}

// Tries the model's tables on evenly spaced strips: every other one, or fewer in a large image.
std::vector<perceptual::Steps> Quantizer::fitted_steps(const ImageView& image) const {
  constexpr int kSamplePixels = 250'000;
  constexpr int kLeastStrips = 8;
  const int wanted = std::max(kLeastStrips, kSamplePixels / (frame_.width * frame_.mcu_height()));
  const int spacing = std::max(2, frame_.strips / wanted);

  std::vector<perceptual::TableFit> fits;
  fits.reserve(frame_.component_count());
  for (int c = 0; c < frame_.component_count(); ++c) {
    fits.emplace_back(model_, steps_[c], perceptual::Prices::typical(channel_of(c)));
  }
  PerceptualTransform trial(*this, fits);
  Buffer<dct::Block> blocks(frame_.strip_blocks);
  for (int strip = spacing / 2; strip < frame_.strips; strip += spacing) {
    trial.run(image, strip * frame_.mcu_height(), blocks.data());
  }
  std::vector<perceptual::Steps> steps(steps_);
  std::ranges::transform(fits, steps.begin(), &perceptual::TableFit::fitted);
  return steps;
}

}  // namespace huffjpeg
