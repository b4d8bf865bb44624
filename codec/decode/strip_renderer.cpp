#include "codec/decode/strip_renderer.h"

#include <algorithm>

#include "codec/color/to_pixels.h"

namespace huffjpeg {
namespace {

// From a row of each plane to a row of the output.
void write_row(const ComponentRows& rows, const RenderPlan& plan, ColorSpace space, int width,
               std::uint8_t* out) {
  to_pixels(rows, space, width, plan.output.format, out);
}

void write_row(const DeepComponentRows& rows, const RenderPlan& plan, ColorSpace space, int width,
               std::uint8_t* out) {
  deep_to_pixels(rows, plan.frame->precision, space, width, plan.output.format, out);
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

}  // namespace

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
    if (plane.blends_rows()) lag = 1;
    planes.push_back(plane);
  }
  if (kind.is_cut_out) repeat_narrow_planes(*this);
  first_strip = std::max(area.y - lag, 0) / strip_height;
  end_strip = std::min(divide_up(area.y + area.height + lag, strip_height), source.strips);
}

void StripRenderer::prepare(const RenderPlan& plan) {
  plan_ = &plan;
  blocks_.grow(plan.frame->strip_blocks);
  if (plan.order == dct::Order::woven) blocks_.fill_with_zeros(plan.frame->strip_blocks);
  with_planes([&](auto planes) {
    for (std::size_t p = 0; p < planes.size(); ++p) planes[p].prepare(plan.planes[p]);
  });
}

void StripRenderer::move_on_to(int strip) {
  strip_ = strip;
  if (plan_->lag == 0) return;
  with_planes([](auto planes) {
    for (auto& plane : planes) plane.copy_row(plane, plane.shape().rows - 1, Plane::kRowAbove);
  });
}

void StripRenderer::transform(int strip, StripSource source, int thread) {
  move_on_to(strip);
  const dct::Block* blocks = source(strip, blocks_.data(), thread);
  if (plan_->order == dct::Order::woven) {
    assert(blocks == blocks_.data() && !plan_->is_deep);
    for (std::size_t p = 0; p < plan_->planes.size(); ++p)
      planes_[p].transform_woven(plan_->frame->components[p], blocks_.data());
    return;
  }
  with_planes([&](auto planes) {
    for (std::size_t p = 0; p < planes.size(); ++p)
      planes[p].transform(plan_->frame->components[p], blocks);
  });
}

void StripRenderer::write_rows(int first, int end, const RowTarget& target) {
  if (plan_->output.is_planar) return copy_planes(target.planes);
  const Rect& area = plan_->area;
  end = std::min({end, area.y + area.height, target.end()});
  with_planes([&]<class Sample>(std::span<BasicPlane<Sample>> planes) {
    for (int y = std::max(first, area.y); y < end; ++y) {
      std::array<const Sample*, kMaxComponents> rows{};
      for (std::size_t p = 0; p < planes.size(); ++p)
        rows[p] = planes[p].upsampled(y, strip_ * planes[p].shape().rows) + plan_->skipped_pixels;
      write_row(rows, *plan_, plan_->space, area.width, target.view.row(y - target.top));
    }
  });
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
  with_planes([](auto planes) {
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
  with_planes(take_last_rows, other);
}

void StripRenderer::write_seam(const StripRenderer& below, const RowTarget& target) {
  move_on_to(strip_ + 1);
  const auto take_first_rows = [](auto planes, const auto& theirs) {
    for (std::size_t p = 0; p < planes.size(); ++p)
      planes[p].copy_row(theirs[p], Plane::kSpareRow, 0);
  };
  with_planes(take_first_rows, below);
  const int top = strip_ * plan_->strip_height;
  write_rows(top - 1, top + 1, target);
}

}  // namespace huffjpeg
