#include "codec/decode/strip_renderer.h"

#include <algorithm>
#include <cstring>

#include "codec/color/to_pixels.h"

namespace huffjpeg {

RenderPlan::RenderPlan(const Frame& source, int scale_denominator, const Rect& wanted,
                       std::optional<PixelFormat> pixel_format)
    : frame(&source), area(wanted), format(pixel_format) {
  const int least_size = 8 / scale_denominator;
  const int mcu_width = least_size * source.max_horizontal;
  strip_height = least_size * source.max_vertical;
  // Filters reach one sample to each side, and transforms take whole groups of blocks.
  const int first_mcu = std::max(area.x - 2, 0) / mcu_width / dct::kBlockGroup * dct::kBlockGroup;
  const int end_mcu = std::min(divide_up(area.x + area.width + 2, mcu_width), source.mcus_across);
  skipped_pixels = area.x - first_mcu * mcu_width;

  const bool luma_only = source.color_space == ColorSpace::ycbcr && format == PixelFormat::gray;
  for (int c = 0; c < (luma_only ? 1 : source.component_count()); ++c) {
    const Component& component = source.components[c];
    PlaneShape plane{least_size, source.max_horizontal / component.horizontal,
                     source.max_vertical / component.vertical};
    // In a scaled picture, a larger transform serves subsampled chroma better than upsampling.
    while (format && plane.block_size < 8 && plane.ratio_across % 2 == 0 &&
           plane.ratio_down % 2 == 0) {
      plane.block_size *= 2;
      plane.ratio_across /= 2;
      plane.ratio_down /= 2;
    }
    const int full_width = divide_up(source.width, scale_denominator * plane.ratio_across);
    if (format) plane.filter = choose_filter(plane.ratio_across, plane.ratio_down, full_width);
    if (format && least_size == 1)
      plane.filter = plane.ratio_across == 1 ? Filter::none : Filter::repeat;
    plane.first_block = first_mcu * component.horizontal;
    plane.blocks = round_up((end_mcu - first_mcu) * component.horizontal, dct::kBlockGroup);
    plane.width = std::min(plane.blocks * plane.block_size,
                           full_width - plane.first_block * plane.block_size);
    plane.height = divide_up(source.height, scale_denominator * plane.ratio_down);
    plane.rows = strip_height / plane.ratio_down;
    if (plane.blends_rows()) lag = 1;
    planes.push_back(plane);
  }
  first_strip = std::max(area.y - lag, 0) / strip_height;
  end_strip = std::min(divide_up(area.y + area.height + lag, strip_height), source.strips);
}

void StripRenderer::prepare(const RenderPlan& plan) {
  plan_ = &plan;
  blocks_.grow(plan.frame->strip_blocks);
  for (std::size_t p = 0; p < plan.planes.size(); ++p) planes_[p].prepare(plan.planes[p]);
}

void StripRenderer::move_on_to(int strip) {
  strip_ = strip;
  if (plan_->lag == 0) return;
  for (Plane& plane : planes()) plane.copy_row(plane, plane.shape().rows - 1, Plane::kRowAbove);
}

void StripRenderer::transform(int strip, StripSource source, int thread) {
  move_on_to(strip);
  const dct::Block* blocks = source(strip, blocks_.data(), thread);
  for (std::size_t p = 0; p < planes().size(); ++p)
    planes_[p].transform(plan_->frame->components[p], blocks);
}

void StripRenderer::write_rows(int first, int end, const RowTarget& target) {
  if (!plan_->format) return copy_planes(target.planes);
  const Rect& area = plan_->area;
  const std::size_t count = planes().size();
  for (int y = std::max(first, area.y); y < std::min({end, area.y + area.height, target.end()});
       ++y) {
    ComponentRows rows{};
    for (std::size_t p = 0; p < count; ++p) {
      rows[p] = planes_[p].upsampled(y, strip_ * planes_[p].shape().rows) + plan_->skipped_pixels;
    }
    to_pixels(rows, plan_->frame->color_space, area.width, *plan_->format,
              target.view.row(y - target.top));
  }
}

void StripRenderer::copy_planes(std::span<const MutableImageView> targets) {
  for (std::size_t p = 0; p < targets.size(); ++p) {
    const PlaneShape& shape = planes_[p].shape();
    const int top = strip_ * shape.rows;
    for (int y = top; y < std::min(top + shape.rows, shape.height); ++y) {
      std::memcpy(targets[p].row(y), planes_[p].row(y - top), shape.width);
    }
  }
}

void StripRenderer::save_first_row() {
  for (Plane& plane : planes()) plane.copy_row(plane, 0, Plane::kSpareRow);
}

void StripRenderer::continue_from(const StripRenderer& other) {
  for (std::size_t p = 0; p < planes().size(); ++p) {
    const int last = planes_[p].shape().rows - 1;
    planes_[p].copy_row(other.planes_[p], last, last);
  }
}

void StripRenderer::write_seam(const StripRenderer& below, const RowTarget& target) {
  move_on_to(strip_ + 1);
  for (std::size_t p = 0; p < planes().size(); ++p)
    planes_[p].copy_row(below.planes_[p], Plane::kSpareRow, 0);
  const int top = strip_ * plan_->strip_height;
  write_rows(top - 1, top + 1, target);
}

}  // namespace huffjpeg
