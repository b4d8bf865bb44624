#include "codec/encode/planner.h"

#include <algorithm>

#include "codec/color/formats.h"
#include "codec/perceptual/subsampling.h"
#include "codec/support/arguments.h"

namespace huffjpeg {
namespace {

Sampling sampling_of(Subsampling subsampling) {
  return {subsampling == Subsampling::s444 ? 1 : 2, subsampling == Subsampling::s420 ? 2 : 1};
}

dct::QuantTable table_for(int component, const EncodeOptions& options, double quality) {
  if (options.quantization.empty())
    return dct::standard_quant_table(channel_of(component), quality);
  const auto& given =
      options.quantization[std::min<std::size_t>(component, options.quantization.size() - 1)];
  dct::QuantTable table{};
  for (int k = 0; k < dct::kBlockSize; ++k) table[k] = given[dct::kNaturalIndex[k]];
  return table;
}

}  // namespace

Sampling sampling_of(std::span<const ImageView> planes, Subsampling wanted) {
  if (planes.size() == 1) return {1, 1};
  const auto chroma_size = [&](Sampling luma) {
    return Size{divide_up(planes[0].width, luma.horizontal),
                divide_up(planes[0].height, luma.vertical)};
  };
  Sampling sampling = sampling_of(wanted);
  if (wanted == Subsampling::automatic) {
    // 4:4:4, 4:2:0, 4:2:2, 4:4:0 and 4:1:1. In a tiny image several fit, and any will do.
    constexpr std::array<Sampling, 5> kUsual = {{{1, 1}, {2, 2}, {2, 1}, {1, 2}, {4, 1}}};
    const auto found = std::ranges::find_if(kUsual, [&](Sampling luma) {
      return chroma_size(luma).width == planes[1].width &&
             chroma_size(luma).height == planes[1].height;
    });
    require_argument(found != kUsual.end(),
                     "the planes' sizes are not those of 4:4:4, 4:2:2, 4:2:0, 4:4:0 or 4:1:1");
    sampling = *found;
  }
  for (const ImageView& plane : planes.subspan(1)) check_plane(plane, chroma_size(sampling));
  return sampling;
}

const perceptual::Model& Planner::model_for(const EncodeOptions& options) const {
  if (model_ != nullptr) return *model_;
  return options.effort == Effort::best ? perceptual::best_model() : perceptual::balanced_model();
}

Frame Planner::frame_for(const Source& image, const EncodeOptions& options, double quality,
                         std::optional<Sampling> luma) {
  const ImageView& whole = image.is_planar() ? image.planes[0] : image.pixels;
  Frame frame{.width = whole.width,
              .height = whole.height,
              .process = options.progressive ? Process::progressive : Process::baseline,
              .color_space = ColorSpace::gray,
              .components = {{.id = 1}},
              .precision = options.precision};
  const bool has_color =
      image.is_planar() ? image.planes.size() == 3 : components_of(whole.format) == 3;
  if (options.lossless) frame.process = Process::lossless;
  if (options.lossless && has_color) {
    frame.color_space = ColorSpace::rgb;
    frame.components = {{.id = 'R'}, {.id = 'G'}, {.id = 'B'}};
  } else if (has_color) {
    const bool chooses = options.subsampling == Subsampling::automatic;
    if (image.is_planar()) {
      luma = sampling_of(image.planes, options.subsampling);
    } else if (!chooses || options.effort == Effort::fast || is_deep(options)) {
      luma = sampling_of(chooses ? Subsampling::s420 : options.subsampling);
    } else if (!luma) {
      luma = sampling_of(perceptual::choose_subsampling(whole, quality, model_for(options), rows_));
    }
    frame.color_space = ColorSpace::ycbcr;
    frame.components = {{1, luma->horizontal, luma->vertical}, {.id = 2}, {.id = 3}};
  }
  frame.lay_out();
  return frame;
}

void Planner::make(const Source& image, const EncodeOptions& options, double quality, Plan& plan,
                   std::optional<Sampling> luma) {
  Frame& frame = plan.frame = frame_for(image, options, quality, luma);
  plan.restart_interval = options.restart_interval;
  plan.optimal_codes = options.effort != Effort::fast || is_deep(options);
  plan.predictor = options.predictor;
  plan.searches_script = options.effort == Effort::best;

  // The model knows only its own tables, and chroma that is halved across, or across and down.
  const bool is_modelled = options.effort != Effort::fast && !is_deep(options) &&
                           options.quantization.empty() && frame.max_horizontal <= 2 &&
                           frame.max_vertical <= frame.max_horizontal;
  using enum Plan::Rounding;
  plan.rounding = !is_modelled ? nearest : options.effort == Effort::best ? trellis : greedy;
  plan.model = &model_for(options);
  for (int c = 0; c < frame.component_count(); ++c) {
    if (is_modelled) {
      plan.steps[c] = {
          *plan.model, c, quality, {frame.max_horizontal, frame.max_vertical}, !image.is_planar()};
      frame.components[c].quant = plan.steps[c].table;
      plan.prices[c] = {perceptual::Prices::typical(channel_of(c))};
    } else {
      frame.components[c].quant = table_for(c, options, quality);
      plan.divisors[c] = dct::Divisors(frame.components[c].quant);
    }
  }
}

}  // namespace huffjpeg
