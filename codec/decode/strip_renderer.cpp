#include "codec/decode/strip_renderer.h"

#include <algorithm>

#include "codec/color/rows.h"
#include "codec/color/sharp_edges.h"
#include "codec/color/to_pixels.h"

namespace huffjpeg {
namespace {

// From a row of each plane to a row of the output.
void write_row(const ComponentRows& rows, const RenderPlan& plan, ColorSpace space, int width,
               std::uint8_t* out) {
  if (const MatrixTransform* transform = plan.output.to_srgb)
    return convert_to_srgb(*transform, rows, space, width, plan.output.format, out);
  to_pixels(rows, space, width, plan.output.format, out);
}

void write_row(const DeepComponentRows& rows, const RenderPlan& plan, ColorSpace space, int width,
               std::uint8_t* out) {
  const bool passes_for_8_bits = plan.output.keeps_values && !has_16_bits(plan.output.format);
  deep_to_pixels(rows, passes_for_8_bits ? 8 : plan.frame->precision, space, width,
                 plan.output.format, out);
}

// When a crop leaves some component one sample wide, libjpeg-turbo chooses every component's filter
// again, as for a picture of the crop's width.
void repeat_narrow_planes(RenderPlan& plan) {
  const Frame& frame = *plan.frame;
  const bool chooses_again = std::ranges::any_of(frame.components, [&](const Component& component) {
    const int ratio = frame.max_horizontal / component.horizontal;
    return plan.area.width <= ratio && frame.width > ratio;
  });
  for (PlaneShape& plane : plan.planes) {
    if (chooses_again && (plane.filter == Filter::across || plane.filter == Filter::both))
      plane.filter = choose_filter(plane.ratio_across, plane.ratio_down, plane.width - plane.left);
  }
}

PlaneShape plane_as_stored(const Frame& frame, const Component& component, int eighths) {
  return {eighths, frame.max_horizontal / component.horizontal,
          frame.max_vertical / component.vertical};
}

// In a scaled picture, a larger transform serves subsampled chroma better than upsampling.
PlaneShape plane_at_scale(const Frame& frame, const Component& component, int eighths) {
  PlaneShape plane = plane_as_stored(frame, component, eighths);
  while (plane.block_size < 8 && plane.ratio_across % 2 == 0 && plane.ratio_down % 2 == 0) {
    plane.block_size *= 2;
    plane.ratio_across /= 2;
    plane.ratio_down /= 2;
  }
  return plane;
}

// PlaneShape::visible, from the same in pixels. There is none if no scaled sample lies across an
// edge.
std::optional<Rect> visible_samples(const Rect& pixels, const PlaneShape& stored,
                                    const PlaneShape& scaled) {
  const int origin = 8 * scaled.first_block;
  const int left = pixels.x / stored.ratio_across - origin;
  const int right = divide_up(pixels.x + pixels.width, stored.ratio_across) - origin;
  const int top = pixels.y / stored.ratio_down;
  const int bottom = divide_up(pixels.y + pixels.height, stored.ratio_down);
  if ((left | right | top | bottom) % (8 / scaled.block_size) == 0) return std::nullopt;
  return Rect{left, top, right - left, bottom - top};
}

// Of a plane after the pass across, when it lacks only upsampling downwards.
PlaneShape resized_shape(const PlaneShape& plane, int width) {
  return {.ratio_down = plane.ratio_down,
          .filter = plane.blends_rows() ? Filter::down : Filter::none,
          .blocks = divide_up(width, 8),
          .width = width,
          .height = plane.height,
          .rows = plane.rows};
}

}  // namespace

RenderPlan::RenderPlan(const Frame& source, int eighths, const Rect& wanted, const OutputKind& kind,
                       dct::Order its_order)
    : frame(&source),
      area(wanted),
      output(kind),
      space(kind.space.value_or(source.color_space)),
      is_deep(takes_deep_planes(source, kind.format)),
      order(its_order) {
  const bool is_lossless = source.process == Process::lossless;
  const bool upsamples = !kind.is_planar;

  const int mcu_width = eighths * source.max_horizontal;
  strip_height = eighths * source.max_vertical;
  // Filters reach one sample to each side, and transforms take whole groups of blocks.
  const int first_mcu = std::max(area.x - 2, 0) / mcu_width / dct::kBlockGroup * dct::kBlockGroup;
  const int end_mcu = std::min(divide_up(area.x + area.width + 2, mcu_width), source.mcus_across);
  skipped_pixels = area.x - first_mcu * mcu_width;

  const bool luma_only =
      upsamples && space == ColorSpace::ycbcr && with_bits(kind.format, 8) == PixelFormat::gray;
  for (int c = 0; c < (luma_only ? 1 : source.component_count()); ++c) {
    const Component& component = source.components[c];
    PlaneShape plane = (upsamples ? plane_at_scale : plane_as_stored)(source, component, eighths);
    const int full_width = divide_up(source.width * eighths, 8 * plane.ratio_across);
    if (upsamples && kind.blends && eighths > 1 && !is_lossless) {
      plane.filter = choose_filter(plane.ratio_across, plane.ratio_down, full_width);
    } else if (upsamples && plane.ratio_across > 1) {
      plane.filter = Filter::repeat;
    }
    plane.first_block = first_mcu * component.horizontal;
    plane.blocks = round_up((end_mcu - first_mcu) * component.horizontal, dct::kBlockGroup);
    plane.width = std::min(plane.blocks * plane.block_size,
                           full_width - plane.first_block * plane.block_size);
    if (kind.is_cut_out) {
      plane.left = skipped_pixels / plane.ratio_across;
      plane.width = plane.left + divide_up(area.width, plane.ratio_across);
    }
    plane.height = divide_up(source.height * eighths, 8 * plane.ratio_down);
    plane.rows = strip_height / plane.ratio_down;
    plane.precision = source.precision;
    plane.is_lossless = is_lossless;
    if (kind.visible)
      plane.visible = visible_samples(*kind.visible, plane_as_stored(source, component, 8), plane);
    if (plane.blends_rows()) lag = 1;
    planes.push_back(plane);
  }
  if (kind.is_cut_out) repeat_narrow_planes(*this);
  first_strip = std::max(area.y - lag, 0) / strip_height;
  end_strip = std::min(divide_up(area.y + area.height + lag, strip_height), source.strips);
}

void RenderPlan::resize_across(const resampling::Weights& weights, resampling::Weights& of_chroma) {
  across = &weights;
  const bool has_usual_planes =
      !is_deep && space == ColorSpace::ycbcr && planes.size() == 3 && planes[0].ratio_across == 1 &&
      planes[1].ratio_across == planes[2].ratio_across && planes[1].filter == planes[2].filter;
  if (!has_usual_planes) return;
  const bool is_subsampled = planes[1].ratio_across > 1;
  if (is_subsampled) of_chroma.start_before_upsampling(weights, planes[1], skipped_pixels);
  chroma_across = is_subsampled ? &of_chroma : &weights;
}

void StripRenderer::prepare(const RenderPlan& plan) {
  plan_ = &plan;
  blocks_.grow(plan.frame->strip_blocks);
  if (plan.order == dct::Order::woven) blocks_.fill_with_zeros(plan.frame->strip_blocks);
  with_planes([&](auto planes) {
    for (std::size_t p = 0; p < planes.size(); ++p) planes[p].prepare(plan.planes[p]);
  });
  uses_resized_planes_ = false;
  for (std::size_t p = 0; plan.chroma_across != nullptr && p < plan.planes.size(); ++p)
    resized_[p].prepare(resized_shape(plan.planes[p], plan.across->outputs()));
}

void StripRenderer::move_on_to(int strip) {
  strip_ = strip;
  if (plan_->lag == 0) return;
  with_all_planes([](auto planes) {
    for (auto& plane : planes) plane.copy_row(plane, plane.shape().rows - 1, Plane::kRowAbove);
  });
}

void StripRenderer::transform(int strip, StripSource source, int thread) {
  move_on_to(strip);
  const dct::Block* blocks = source(strip, blocks_.data(), thread);
  const auto top_of = [&](std::size_t p) { return strip * plan_->planes[p].rows; };
  if (plan_->order == dct::Order::woven) {
    assert(blocks == blocks_.data() && !plan_->is_deep);
    for (std::size_t p = 0; p < plan_->planes.size(); ++p)
      planes_[p].transform_woven(plan_->frame->components[p], blocks_.data(), top_of(p));
  } else {
    with_planes([&](auto planes) {
      for (std::size_t p = 0; p < planes.size(); ++p)
        planes[p].transform(plan_->frame->components[p], blocks, top_of(p));
    });
  }
  if (plan_->chroma_across != nullptr) resize_planes();
}

// Filtering and converting color can be swapped, but not filtering and clamping. At a sharp edge of
// a strong color, as in red text, subsampled chroma makes pixels that must be clamped. So a strip
// that has many such edges becomes pixels first. Only its last rows are resized as planes, if the
// next strip blends them in.
void StripRenderer::resize_planes() {
  int sharpness = 0;
  int samples = 0;
  for (const Plane& chroma : std::span(planes_).subspan(1, 2)) {
    const PlaneShape& shape = chroma.shape();
    for (int y = 0; y < shape.rows; ++y)
      sharpness += sum_of_sharp_steps(chroma.row(y), shape.width);
    samples += shape.rows * shape.width;
  }
  // Colored text has 1 to 18 for each sample, and most photographs under a tenth. Below a half, the
  // two orders agree to about 50 dB.
  uses_resized_planes_ = sharpness < samples / 2;

  InlineVector<resampling::RowAcross, 3 * 32> rows;  // no plane has more than 32 in a strip
  const auto add_rows = [&](int p) {
    const PlaneShape& shape = plan_->planes[p];
    const int left = shape.ratio_across == 1 ? plan_->skipped_pixels : 0;
    for (int y = uses_resized_planes_ ? 0 : shape.rows - plan_->lag; y < shape.rows; ++y)
      rows.push_back({planes_[p].row(y) + left, resized_[p].row(y)});
  };
  add_rows(0);
  if (plan_->chroma_across != plan_->across) {
    across_.resize(rows, *plan_->across);
    rows.clear();
  }
  add_rows(1);
  add_rows(2);
  across_.resize(rows, *plan_->chroma_across);
}

void StripRenderer::write_rows(int first, int end, const RowTarget& target) {
  if (plan_->output.is_planar) return copy_planes(target.planes);
  const Rect& area = plan_->area;
  first = std::max(first, area.y);
  end = std::min({end, area.y + area.height, target.end()});
  if (first >= end) return;
  const MutableImageView rows = some_rows(target.view, first - target.top, end - first);
  if (uses_resized_planes_) return write_pixels(std::span(resized_).first(3), 0, first, rows);

  const bool resizes = plan_->across != nullptr;
  const MutableImageView pixels =
      resizes ? rows_in(pixels_, {area.width, rows.height}, rows.format) : rows;
  with_planes([&](auto planes) { write_pixels(planes, plan_->skipped_pixels, first, pixels); });
  if (resizes) across_.resize(pixels, *plan_->across, plan_->frame->precision, rows);
}

// From the planes' column `left`, and the picture's row `top`.
template <class Sample>
void StripRenderer::write_pixels(std::span<BasicPlane<Sample>> planes, int left, int top,
                                 const MutableImageView& pixels) {
  for (int y = 0; y < pixels.height; ++y) {
    std::array<const Sample*, kMaxComponents> rows{};
    for (std::size_t p = 0; p < planes.size(); ++p)
      rows[p] = planes[p].upsampled(top + y, strip_ * planes[p].shape().rows) + left;
    write_row(rows, *plan_, plan_->space, pixels.width, pixels.row(y));
  }
}

void StripRenderer::copy_planes(std::span<const MutableImageView> targets) {
  with_planes([&]<class Sample>(std::span<BasicPlane<Sample>> planes) {
    for (std::size_t p = 0; p < planes.size(); ++p) {
      const PlaneShape& shape = planes[p].shape();
      const int top = strip_ * shape.rows;
      for (int y = top; y < std::min(top + shape.rows, shape.height); ++y) {
        const std::array<const Sample*, kMaxComponents> row{planes[p].row(y - top)};
        write_row(row, *plan_, ColorSpace::gray, shape.width, targets[p].row(y));
      }
    }
  });
}

void StripRenderer::save_first_row() {
  first_used_resized_planes_ = uses_resized_planes_;
  with_all_planes([](auto planes) {
    for (auto& plane : planes) plane.copy_row(plane, 0, Plane::kSpareRow);
  });
}

void StripRenderer::continue_from(const StripRenderer& other) {
  const auto take_last_rows = [](auto planes, const auto& theirs) {
    for (std::size_t p = 0; p < planes.size(); ++p) {
      const int last = planes[p].shape().rows - 1;
      planes[p].copy_row(theirs[p], last, last);
    }
  };
  with_all_planes(take_last_rows, other);
}

void StripRenderer::write_seam(const StripRenderer& below, const RowTarget& target) {
  move_on_to(strip_ + 1);
  const auto take_first_rows = [](auto planes, const auto& theirs) {
    for (std::size_t p = 0; p < planes.size(); ++p)
      planes[p].copy_row(theirs[p], Plane::kSpareRow, 0);
  };
  with_all_planes(take_first_rows, below);
  uses_resized_planes_ = below.first_used_resized_planes_;
  const int top = strip_ * plan_->strip_height;
  write_rows(top - 1, top + 1, target);
}

}  // namespace huffjpeg
