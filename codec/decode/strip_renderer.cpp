#include "codec/decode/strip_renderer.h"

#include <algorithm>
#include <cstring>

#include "codec/color/to_pixels.h"
#include "dct/inverse_dct.h"

namespace huffjpeg {

RenderPlan::RenderPlan(const Frame& source, int scale_denominator, const Rect& wanted,
                       PixelFormat pixel_format)
    : frame(source), window(wanted), format(pixel_format) {
  const int least_size = 8 / scale_denominator;
  const int mcu_width = least_size * frame.max_horizontal;
  strip_height = least_size * frame.max_vertical;
  // Filters reach one sample to each side, and transforms take whole groups of blocks.
  const int first_mcu = std::max(window.x - 2, 0) / mcu_width / dct::kBlockGroup * dct::kBlockGroup;
  const int end_mcu =
      std::min(divide_up(window.x + window.width + 2, mcu_width), frame.mcus_across);
  skipped_pixels = window.x - first_mcu * mcu_width;

  const bool luma_only = frame.color_space == ColorSpace::ycbcr && format == PixelFormat::gray;
  for (int c = 0; c < (luma_only ? 1 : frame.component_count()); ++c) {
    const Component& component = frame.components[c];
    Plane plane{least_size, frame.max_horizontal / component.horizontal,
                frame.max_vertical / component.vertical};
    // In a scaled picture, a larger transform serves subsampled chroma better than upsampling.
    while (plane.block_size < 8 && plane.ratio_across % 2 == 0 && plane.ratio_down % 2 == 0) {
      plane.block_size *= 2;
      plane.ratio_across /= 2;
      plane.ratio_down /= 2;
    }
    const int full_width = divide_up(frame.width, scale_denominator * plane.ratio_across);
    plane.filter = choose_filter(plane.ratio_across, plane.ratio_down, full_width);
    if (least_size == 1) plane.filter = plane.ratio_across == 1 ? Filter::none : Filter::repeat;
    plane.first_block = first_mcu * component.horizontal;
    plane.blocks = round_up((end_mcu - first_mcu) * component.horizontal, dct::kBlockGroup);
    plane.width = std::min(plane.blocks * plane.block_size,
                           full_width - plane.first_block * plane.block_size);
    plane.height = divide_up(frame.height, scale_denominator * plane.ratio_down);
    plane.rows = strip_height / plane.ratio_down;
    plane.stride = round_up(plane.blocks * plane.block_size, kVectorSlack) + kVectorSlack;
    if (plane.filter == Filter::down || plane.filter == Filter::both) lag = 1;
    planes.push_back(plane);
  }
  first_strip = std::max(window.y - lag, 0) / strip_height;
  end_strip = std::min(divide_up(window.y + window.height + lag, strip_height), frame.strips);
}

StripRenderer::StripRenderer(const RenderPlan& plan)
    : plan_(&plan), blocks_(plan.frame.strip_blocks) {
  std::ptrdiff_t size = kVectorSlack;
  for (const RenderPlan::Plane& plane : plan.planes) {
    origins_.push_back(size - kSavedRow * plane.stride);
    upsampled_.push_back(origins_.back() + plane.rows * plane.stride);
    size = upsampled_.back() + plane.ratio_across * plane.stride;
  }
  samples_ = Buffer<std::uint8_t>::zeroed(size);
}

// With the repeated edge samples on both sides.
void StripRenderer::copy_row(std::size_t plane, const StripRenderer& from, int from_y, int y) {
  const RenderPlan::Plane& shape = plan_->planes[plane];
  std::memcpy(row(plane, y) - 1, &from.samples_[origins_[plane] + from_y * shape.stride - 1],
              shape.width + 2);
}

void StripRenderer::move_on_to(int strip) {
  strip_ = strip;
  if (plan_->lag == 0) return;
  for (std::size_t p = 0; p < origins_.size(); ++p) {
    copy_row(p, *this, plan_->planes[p].rows - 1, kRowAbove);
  }
}

void StripRenderer::transform(int strip, const StripSource& source, int thread) {
  move_on_to(strip);
  const dct::Block* blocks = source(strip, blocks_.data(), thread);
  for (std::size_t p = 0; p < origins_.size(); ++p) {
    const RenderPlan::Plane& plane = plan_->planes[p];
    const Component& component = plan_->frame.components[p];
    for (int y = 0; y < component.vertical; ++y) {
      dct::inverse_dct(component.row(blocks, y).subspan(plane.first_block, plane.blocks),
                       component.quant, plane.block_size, row(p, y * plane.block_size),
                       plane.stride);
    }
    for (int y = 0; y < plane.rows; ++y) {
      std::uint8_t* samples = row(p, y);
      samples[-1] = samples[0];
      samples[plane.width] = samples[plane.width - 1];
    }
  }
}

void StripRenderer::write_rows(int first, int end, const RowTarget& target) {
  const Rect& window = plan_->window;
  for (int y = std::max(first, window.y); y < std::min(end, window.y + window.height); ++y) {
    ComponentRows rows{};
    for (std::size_t p = 0; p < origins_.size(); ++p) {
      const RenderPlan::Plane& plane = plan_->planes[p];
      const int near = plane.ratio_down <= 2 ? y >> (plane.ratio_down - 1) : y / plane.ratio_down;
      const bool blends = plane.filter == Filter::down || plane.filter == Filter::both;
      const int far =
          blends ? std::clamp(y % 2 == 0 ? near - 1 : near + 1, 0, plane.height - 1) : near;
      const int top = strip_ * plane.rows;
      rows[p] = row(p, near - top);
      if (plane.filter != Filter::none) {
        upsample(
            {plane.filter, plane.ratio_across, y % 2 == 1, rows[p], row(p, far - top), plane.width},
            &samples_[upsampled_[p]]);
        rows[p] = &samples_[upsampled_[p]];
      }
      rows[p] += plan_->skipped_pixels;
    }
    to_pixels(rows, plan_->frame.color_space, window.width, plan_->format,
              target.view.row(y - target.top));
  }
}

void StripRenderer::save_first_row() {
  for (std::size_t p = 0; p < origins_.size(); ++p) copy_row(p, *this, 0, kSavedRow);
}

void StripRenderer::continue_from(const StripRenderer& other) {
  for (std::size_t p = 0; p < origins_.size(); ++p) {
    copy_row(p, other, plan_->planes[p].rows - 1, plan_->planes[p].rows - 1);
  }
}

void StripRenderer::write_seam(const StripRenderer& below, const RowTarget& target) {
  move_on_to(strip_ + 1);
  for (std::size_t p = 0; p < origins_.size(); ++p) copy_row(p, below, kSavedRow, 0);
  const int top = strip_ * plan_->strip_height;
  write_rows(top - 1, top + 1, target);
}

}  // namespace huffjpeg
