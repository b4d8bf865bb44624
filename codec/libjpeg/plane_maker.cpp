#include "codec/libjpeg/plane_maker.h"

#include "codec/color/formats.h"
#include "codec/color/split.h"
#include "codec/color/to_samples.h"

namespace huffjpeg::libjpeg {
namespace {

template <int kAcross, class Sample>
void add_groups(const Sample* in, int count, std::int16_t* sums) {
  for (int x = 0; x < count; ++x) {
    for (int i = 0; i < kAcross; ++i)
      sums[x] = static_cast<std::int16_t>(sums[x] + in[kAcross * x + i]);
  }
}

// Only at full size, or halved both ways.
bool takes_smoothing(int across, int down) { return across <= 2 && across == down; }
bool takes_smoothing(const Frame& frame, const Component& c) {
  return takes_smoothing(frame.max_horizontal / c.horizontal, frame.max_vertical / c.vertical);
}

}  // namespace

void StripPlanes::prepare(const Frame& frame) {
  const PixelFormat format = with_bits(PixelFormat::gray, frame.precision);
  const std::size_t block_bytes = dct::kBlockSize * bytes_per_pixel(format);
  samples_.fill_with_zeros(block_bytes * frame.strip_blocks);
  views_.clear();
  for (const Component& c : frame.components) {
    views_.push_back({&samples_[block_bytes * c.offset], 8 * c.blocks_across, 8 * c.vertical,
                      8 * c.pitch * bytes_per_pixel(format), format});
  }
}

void check_conversion(j_compress_ptr cinfo) {
  const J_COLOR_SPACE from = cinfo->in_color_space;
  const J_COLOR_SPACE to = cinfo->jpeg_color_space;
  if (from != JCS_RGB565 && channels_in(from, cinfo->input_components) != cinfo->input_components)
    error(cinfo, JERR_BAD_IN_COLORSPACE);
  if (!fits(to, cinfo->num_components)) error(cinfo, JERR_BAD_J_COLORSPACE);
  const bool is_known =
      (rgb_layout_of(from) && (to == JCS_GRAYSCALE || to == JCS_RGB || to == JCS_YCbCr)) ||
      (from == JCS_YCbCr && to == JCS_GRAYSCALE) || (from == JCS_CMYK && to == JCS_YCCK) ||
      (from == to && cinfo->num_components == cinfo->input_components);
  if (!is_known) error(cinfo, JERR_CONVERSION_NOTIMPL);
  if (cinfo->CCIR601_sampling != FALSE) error(cinfo, JERR_CCIR601_NOTIMPL);
  bool smooths_all = true;
  for (const jpeg_component_info& c : components_of(cinfo)) {
    require_whole_ratio(cinfo, c);
    smooths_all = smooths_all && takes_smoothing(cinfo->max_h_samp_factor / c.h_samp_factor,
                                                 cinfo->max_v_samp_factor / c.v_samp_factor);
  }
  if (cinfo->smoothing_factor != 0 && !smooths_all) trace(cinfo, 0, JTRC_SMOOTH_NOTIMPL);
}

template <class Sample>
void PlaneMaker<Sample>::prepare(j_compress_ptr cinfo, const Frame& frame) {
  const J_COLOR_SPACE to = cinfo->jpeg_color_space;
  const auto layout = rgb_layout_of(cinfo->in_color_space);
  frame_ = &frame;
  conversion_ = Conversion::none;
  if (layout && (to == JCS_GRAYSCALE || to == JCS_YCbCr)) conversion_ = Conversion::to_ycbcr;
  if (cinfo->in_color_space == JCS_CMYK && to == JCS_YCCK) conversion_ = Conversion::to_ycck;
  layout_ = layout && to <= JCS_YCbCr ? *layout : RgbLayout{PixelFormat::rgb};
  place_of_ = blue_comes_first(layout_.format) ? std::array{2, 1, 0, 3} : std::array{0, 1, 2, 3};
  channels_ = cinfo->input_components;
  const bool can_smooth = std::ranges::any_of(
      frame.components, [&](const Component& c) { return takes_smoothing(frame, c); });
  smoothing_ = can_smooth ? cinfo->smoothing_factor : 0;
  rows_ = 0;

  padded_width_ = frame.mcus_across * frame.mcu_width();
  stride_ = round_up(padded_width_ + 2, kVectorSlack);
  full_.grow(stride_ * (frame.mcu_height() + 2) * frame.components.size());
  pixels_.fill_with_zeros(4 * stride_);
  numbers_.grow(3 * stride_);
}

template <class Sample>
Sample* PlaneMaker<Sample>::full_row(int component, int y) {
  const int kept = frame_->mcu_height() + 2;
  return &full_[1 + stride_ * (component * kept + std::clamp(y, 0, frame_->height - 1) % kept)];
}

template <class Sample>
void PlaneMaker<Sample>::convert(const Sample* pixels, PixelFormat format) {
  const int width = frame_->width;
  constexpr bool kIsDeep = sizeof(Sample) == 2;
  (kIsDeep ? deep_to_samples
           : to_samples)({.pixels = {reinterpret_cast<const std::uint8_t*>(pixels)},
                          .format = with_bits(format, 8 * sizeof(Sample)),
                          .width = width,
                          .padded_width = width,
                          .luma = {&numbers_[0]},
                          .cb = &numbers_[stride_],
                          .cr = &numbers_[2 * stride_],
                          .whole_levels = true});
  for (int c = 0; c < std::min(frame_->component_count(), 3); ++c) {
    const std::int16_t* in = &numbers_[c * stride_];
    Sample* out = full_row(c, rows_);
    for (int x = 0; x < width; ++x)
      out[x] = static_cast<Sample>(kIsDeep ? in[x] + 2048 : (in[x] >> dct::kFractionBits) + 128);
  }
}

template <class Sample>
void PlaneMaker<Sample>::add_row(const Sample* pixels) {
  const int width = frame_->width;
  if (conversion_ != Conversion::to_ycbcr) {
    std::array<Sample*, 4> rows;
    rows.fill(pixels_.data());  // for a byte that is no component
    for (int c = 0; c < frame_->component_count(); ++c)
      rows[layout_.offset + place_of_[c]] = full_row(c, rows_);
    if constexpr (sizeof(Sample) == 1) {
      split_channels(pixels, channels_, width, rows);
    } else {
      for (int i = 0; i < width * channels_; ++i) rows[i % channels_][i / channels_] = pixels[i];
    }
  }
  if (conversion_ == Conversion::to_ycck) {
    std::transform(pixels, pixels + 4 * width, pixels_.data(), [](int ink) {
      return static_cast<Sample>((sizeof(Sample) == 1 ? 255 : 4095) - ink);
    });
    convert(pixels_.data(), PixelFormat::rgba);
  } else if (conversion_ == Conversion::to_ycbcr) {
    if (layout_.offset != 0) std::copy(pixels + 1, pixels + 4 * width, pixels_.data());
    convert(layout_.offset != 0 ? pixels_.data() : pixels, layout_.format);
  }
  for (int c = 0; c < frame_->component_count(); ++c) {
    Sample* row = full_row(c, rows_);
    row[-1] = row[0];
    std::fill(row + width, row + padded_width_ + 1, row[width - 1]);
  }
  ++rows_;
}

template <class Sample>
bool PlaneMaker<Sample>::has_rows_of(int strip) const {
  return rows_ >=
         std::min((strip + 1) * frame_->mcu_height() + (smoothing_ != 0 ? 1 : 0), frame_->height);
}

template <class Sample>
void PlaneMaker<Sample>::make(int strip, StripPlanes& planes) {
  for (int c = 0; c < frame_->component_count(); ++c) {
    const Component& component = frame_->components[c];
    const int across = frame_->max_horizontal / component.horizontal;
    const bool smooths = smoothing_ != 0 && takes_smoothing(*frame_, component);
    // Below the image, the last row of samples repeats; but with smoothing, the last row of pixels.
    const int last = divide_up(frame_->height, frame_->max_vertical) * component.vertical - 1;
    for (int i = 0; i < 8 * component.vertical; ++i) {
      const int y = strip * 8 * component.vertical + i;
      auto* const out = reinterpret_cast<Sample*>(planes.row(c, i));
      smooths ? smooth(c, y, across, out) : shrink(c, smoothing_ != 0 ? y : std::min(y, last), out);
    }
  }
}

template <class Sample>
void PlaneMaker<Sample>::shrink(int component, int y, Sample* out) {
  const Component& own = frame_->components[component];
  const int across = frame_->max_horizontal / own.horizontal;
  const int down = frame_->max_vertical / own.vertical;
  const int width = 8 * own.blocks_across;
  const int count = across * down;
  if (count == 1) {
    std::copy_n(full_row(component, y), width, out);
    return;
  }

  constexpr std::array kAddGroups{add_groups<1, Sample>, add_groups<2, Sample>,
                                  add_groups<3, Sample>, add_groups<4, Sample>};
  std::int16_t* sums = numbers_.data();
  // Where to_samples() averages too, halves go down and up in turn. Elsewhere they go up.
  const bool alternates = across == 2 && down <= 2;
  for (int x = 0; x < width; x += 2) {
    sums[x] = static_cast<std::int16_t>(count / 2 - (alternates ? 1 : 0));
    sums[x + 1] = static_cast<std::int16_t>(count / 2);
  }
  for (int i = 0; i < down; ++i)
    kAddGroups[across - 1](full_row(component, y * down + i), width, sums);
  const auto reciprocal =
      static_cast<std::uint16_t>(divide_up(1 << 16, count));  // exact for 8 bits
  for (int x = 0; x < width; ++x) {
    const std::uint32_t sum = static_cast<std::uint16_t>(sums[x]);
    out[x] = static_cast<Sample>(sizeof(Sample) == 1 ? sum * reciprocal >> 16 : sum / count);
  }
}

// Each pixel gives `smoothing_` / 1024 of itself to each of its eight neighbors, before averaging.
template <class Sample>
void PlaneMaker<Sample>::smooth(int component, int y, int ratio, Sample* out) {
  const int width = 8 * frame_->components[component].blocks_across;
  const Sample* above = full_row(component, ratio * y - 1);
  const Sample* top = full_row(component, ratio * y);
  const Sample* bottom = full_row(component, ratio * y + ratio - 1);
  const Sample* below = full_row(component, ratio * y + ratio);
  const int share = smoothing_;
  if (ratio == 1) {
    const auto column = [&](int x) { return above[x] + top[x] + below[x]; };
    for (int x = 0; x < width; ++x) {
      const int around = column(x - 1) + column(x) + column(x + 1);
      out[x] = static_cast<Sample>(((1024 - 9 * share) * top[x] + share * around + 512) >> 10);
    }
    return;
  }
  const auto column = [&](int x) { return above[x] + 2 * (top[x] + bottom[x]) + below[x]; };
  for (int i = 0, x = 0; i < width; ++i, x += 2) {
    const int own = top[x] + top[x + 1] + bottom[x] + bottom[x + 1];
    const int around = column(x - 1) + 2 * (column(x) + column(x + 1)) + column(x + 2);
    out[i] = static_cast<Sample>(((1024 - 9 * share) * own + share * around + 2048) >> 12);
  }
}

template class PlaneMaker<JSAMPLE>;
template class PlaneMaker<std::uint16_t>;

}  // namespace huffjpeg::libjpeg
