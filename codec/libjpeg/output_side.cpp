#include "codec/libjpeg/output_side.h"

#include <cstring>

#include "codec/support/system.h"
#include "dct/inverse_dct.h"

namespace huffjpeg::libjpeg {
namespace {

// Where libjpeg would rather give two rows at a time.
bool gives_pairs_of_rows(j_decompress_ptr cinfo) {
  const auto is = [&](int c, int factor) {
    const jpeg_component_info& own = cinfo->comp_info[c];
    return own.h_samp_factor == factor && own.v_samp_factor == factor &&
           block_size_of(own) == eighths_of(cinfo);
  };
  return cinfo->do_fancy_upsampling == FALSE && cinfo->jpeg_color_space == JCS_YCbCr &&
         cinfo->num_components == 3 &&
         (rgb_layout_of(cinfo->out_color_space) || cinfo->out_color_space == JCS_RGB565) &&
         is(0, 2) && is(1, 1) && is(2, 1);
}

void pack_565(const std::uint8_t* rgb, JDIMENSION width, JDIMENSION y, bool dithers, JSAMPROW out) {
  std::array<int, 4> pattern{};
  for (unsigned x = 0; x < pattern.size() && dithers; ++x) pattern[x] = bayer(x, y, 2) / 2;
  for (JDIMENSION x = 0; x < width; ++x, rgb += 3) {
    const auto channel = [&](int c, int lost) {
      return std::min(rgb[c] + (pattern[x % 4] >> (3 - lost)), 255) >> lost;
    };
    const auto word =
        static_cast<std::uint16_t>(channel(0, 3) << 11 | channel(1, 2) << 5 | channel(2, 3));
    std::memcpy(out + 2 * x, &word, sizeof word);
  }
}

}  // namespace

void calculate_output(j_decompress_ptr cinfo) {
  int eighths = 1;
  while (eighths < dct::kLargestSize && cinfo->scale_num * DCTSIZE > cinfo->scale_denom * eighths)
    ++eighths;
  if (is_lossless(cinfo)) eighths = DCTSIZE;
  set_eighths(cinfo, eighths);
  cinfo->output_width = divide_up<JDIMENSION>(cinfo->image_width * eighths, DCTSIZE);
  cinfo->output_height = divide_up<JDIMENSION>(cinfo->image_height * eighths, DCTSIZE);
  for (jpeg_component_info& c : components_of(cinfo)) {
    // As in RenderPlan, a larger transform takes the place of upsampling.
    int size = eighths;
    while (size < DCTSIZE &&
           cinfo->max_h_samp_factor * eighths % (2 * size * c.h_samp_factor) == 0 &&
           cinfo->max_v_samp_factor * eighths % (2 * size * c.v_samp_factor) == 0) {
      size *= 2;
    }
    set_block_size(c, size);
    c.downsampled_width = divide_up<JDIMENSION>(cinfo->image_width * c.h_samp_factor * size,
                                                DCTSIZE * cinfo->max_h_samp_factor);
    c.downsampled_height = divide_up<JDIMENSION>(cinfo->image_height * c.v_samp_factor * size,
                                                 DCTSIZE * cinfo->max_v_samp_factor);
  }
  cinfo->out_color_components = channels_in(cinfo->out_color_space, cinfo->num_components);
  cinfo->output_components = cinfo->quantize_colors != FALSE ? 1 : cinfo->out_color_components;
  cinfo->rec_outbuf_height = gives_pairs_of_rows(cinfo) ? 2 : 1;
}

void OutputSide::reset() {
  if (counts_colors_) pixels_ = {};
  counts_colors_ = false;
  palette_.forget();
}

// ---- Choices ----

void OutputSide::choose(j_decompress_ptr cinfo) {
  if (is_lossless(cinfo)) cinfo->raw_data_out = FALSE;
  calculate_output(cinfo);
  choose_quantization(cinfo);
  if (cinfo->raw_data_out == FALSE) choose_conversion(cinfo);
  left_ = 0;
}

void OutputSide::choose_conversion(j_decompress_ptr cinfo) {
  const J_COLOR_SPACE from = cinfo->jpeg_color_space;
  const J_COLOR_SPACE to = cinfo->out_color_space;
  if (!fits(from, cinfo->num_components)) error(cinfo, JERR_BAD_J_COLORSPACE);
  const auto layout = rgb_layout_of(to == JCS_RGB565 ? JCS_RGB : to);
  if (is_lossless(cinfo) && to != from && !(from == JCS_RGB && rgb_layout_of(to)))
    error(cinfo, JERR_CONVERSION_NOTIMPL);
  if (to == JCS_RGB565 && cinfo->data_precision != 8) error(cinfo, JERR_NOTIMPL);
  kind_ = {.blends = cinfo->do_fancy_upsampling != FALSE};
  packing_ = to == JCS_RGB565                ? Packing::rgb565
             : layout && layout->offset == 1 ? Packing::alpha_first
                                             : Packing::none;
  if (to == JCS_GRAYSCALE || layout) {
    if (from != JCS_GRAYSCALE && from != JCS_YCbCr && from != JCS_RGB)
      error(cinfo, JERR_CONVERSION_NOTIMPL);
    kind_.space = from == JCS_GRAYSCALE ? ColorSpace::gray
                  : from == JCS_RGB     ? ColorSpace::rgb
                                        : ColorSpace::ycbcr;
    kind_.format = layout ? layout->format : PixelFormat::gray;
  } else if (to == JCS_CMYK && from == JCS_YCCK) {
    kind_.space = ColorSpace::ycck;
    kind_.format = PixelFormat::cmyk;
  } else {
    // The components as they are: the core leaves these spaces unconverted.
    if (to != from) error(cinfo, JERR_CONVERSION_NOTIMPL);
    const int count = std::min(cinfo->num_components, kMaxComponents);
    kind_.space = std::array{ColorSpace::gray, ColorSpace::two_channels, ColorSpace::rgb,
                             ColorSpace::cmyk}[count - 1];
    kind_.format = count == 1   ? PixelFormat::gray
                   : count == 4 ? PixelFormat::cmyk
                                : PixelFormat::rgb;
    if (count == 2) packing_ = Packing::two_channels;
  }
  if (cinfo->data_precision != 8) kind_.format = with_bits(kind_.format, 16);
  if (cinfo->CCIR601_sampling != FALSE) error(cinfo, JERR_CCIR601_NOTIMPL);
  for (jpeg_component_info& c : components_of(cinfo)) {
    const bool is_needed = c.component_index == 0 || to != JCS_GRAYSCALE || from != JCS_YCbCr;
    c.component_needed = is_needed ? TRUE : FALSE;
    if (is_needed) require_whole_ratio(cinfo, c);
  }
}

void OutputSide::choose_quantization(j_decompress_ptr cinfo) {
  const bool has_choice = cinfo->out_color_components == 3;
  if (cinfo->quantize_colors == FALSE || cinfo->buffered_image == FALSE || !has_choice)
    cinfo->enable_1pass_quant = cinfo->enable_external_quant = cinfo->enable_2pass_quant = FALSE;
  if (cinfo->quantize_colors == FALSE) return;
  if (cinfo->raw_data_out != FALSE || cinfo->out_color_space == JCS_RGB565 ||
      cinfo->data_precision != 8)
    error(cinfo, JERR_NOTIMPL);
  if (cinfo->out_color_components > kMaxComponents)
    error(cinfo, JERR_QUANT_COMPONENTS, kMaxComponents);
  if (!has_choice) cinfo->colormap = nullptr;
  (cinfo->colormap != nullptr                        ? cinfo->enable_external_quant
   : has_choice && cinfo->two_pass_quantize != FALSE ? cinfo->enable_2pass_quant
                                                     : cinfo->enable_1pass_quant) = TRUE;
  if (cinfo->enable_1pass_quant != FALSE) palette_.make_grid(cinfo);
  if (cinfo->enable_2pass_quant != FALSE)
    Palette::require_color_count(cinfo, Palette::kLeastFitted);
}

void OutputSide::crop(j_decompress_ptr cinfo, JDIMENSION& x, JDIMENSION& width) {
  if (width == 0 || x > cinfo->output_width || width > cinfo->output_width - x)
    error(cinfo, JERR_WIDTH_OVERFLOW);
  if (width == cinfo->output_width) return;
  const JDIMENSION excess = x % (eighths_of(cinfo) * input_.frame().max_horizontal);
  x -= excess;
  width += excess;
  left_ += static_cast<int>(x);
  kind_.is_cut_out = true;
  cinfo->output_width = width;
  for (jpeg_component_info& c : components_of(cinfo))
    c.downsampled_width = divide_up<JDIMENSION>(width * c.h_samp_factor, cinfo->max_h_samp_factor);
  if (cinfo->global_state != kGivingRows) return;
  if (counts_colors_) error(cinfo, JERR_NOTIMPL);
  start_renderer(cinfo);
  if (cinfo->quantize_colors != FALSE) palette_.start_mapping(cinfo);
}

// ---- Passes ----

void OutputSide::begin_pass(j_decompress_ptr cinfo) {
  cinfo->output_scanline = cinfo->output_iMCU_row = next_strip_ = 0;
  predicts_ = prediction_.start(cinfo);
  counts_colors_ = false;
  if (cinfo->quantize_colors != FALSE && cinfo->colormap == nullptr) {
    counts_colors_ = cinfo->two_pass_quantize != FALSE && cinfo->enable_2pass_quant != FALSE;
    if (!counts_colors_ && cinfo->enable_1pass_quant == FALSE) error(cinfo, JERR_MODE_CHANGE);
    if (!counts_colors_) palette_.use_grid(cinfo);
  }
  if (cinfo->quantize_colors != FALSE && !counts_colors_) palette_.start_mapping(cinfo);
  if (cinfo->raw_data_out == FALSE) start_renderer(cinfo);
}

void OutputSide::start_renderer(j_decompress_ptr cinfo) {
  const Rect area{left_, 0, static_cast<int>(cinfo->output_width),
                  static_cast<int>(cinfo->output_height)};
  const std::size_t row_bytes = std::size_t{cinfo->output_width} * cinfo->out_color_components;
  if (counts_colors_) require_memory(common(cinfo), row_bytes * area.height);
  in_core(cinfo, [&] {
    renderer_.start({input_.frame(), eighths_of(cinfo), area, kind_, input_.blocks().order()}, 1);
    if (is_repacked(cinfo)) unpacked_.grow(2 * (1 + 4 * area.width));
    if (cinfo->quantize_colors != FALSE)
      pixels_.grow(row_bytes * (counts_colors_ ? area.height : 1));
    prefer_huge_pages(pixels_.data(), pixels_.size());
  });
}

bool OutputSide::choose_colors(j_decompress_ptr cinfo) {
  if (!counts_colors_) return true;
  const std::size_t row_bytes = 3 * std::size_t{cinfo->output_width};
  for (JDIMENSION& y = cinfo->output_scanline; y < cinfo->output_height; ++y) {
    report_progress(cinfo, y, cinfo->output_height);
    if (!make_pixels(cinfo, &pixels_[y * row_bytes])) return false;
  }
  palette_.fit(cinfo, {pixels_.data(), row_bytes * cinfo->output_height});
  palette_.start_mapping(cinfo);
  cinfo->output_scanline = 0;
  return true;
}

// ---- Blocks ----

// A pass over a kept image shows one scan, and must not overtake the input in it.
int OutputSide::strips_ready(j_decompress_ptr cinfo) {
  if (!input_.blocks().task().keep_all) return input_.blocks().strips_ready();
  const bool is_same_scan = cinfo->input_scan_number == cinfo->output_scan_number;
  if (input_.is_complete() || cinfo->input_scan_number > cinfo->output_scan_number ||
      (is_same_scan && cinfo->input_iMCU_row >= cinfo->total_iMCU_rows))
    return input_.frame().strips;
  const int needed_below = predicts_ && cinfo->Ss == 0 ? 1 : 0;
  return is_same_scan ? std::max(static_cast<int>(cinfo->input_iMCU_row) - needed_below, 0) *
                            strips_in_imcu_row(cinfo)
                      : 0;
}

bool OutputSide::read_on(j_decompress_ptr cinfo) {
  return input_.blocks().task().keep_all ? input_.consume(cinfo) != JPEG_SUSPENDED
                                         : input_.advance(cinfo);
}

const dct::Block* OutputSide::blocks_of(int strip, dct::Block* scratch) {
  if (!predicts_) return input_.blocks()(strip, scratch, 0);
  prediction_.predict(input_.frame(), input_.blocks().store(), strip, scratch);
  return scratch;
}

void OutputSide::note_strips(j_decompress_ptr cinfo, int strips, bool is_done) {
  cinfo->output_iMCU_row = divide_up(strips, strips_in_imcu_row(cinfo));
  input_.note_output(cinfo, strips, is_done);
}

// ---- Rows ----

bool OutputSide::render(j_decompress_ptr cinfo, JSAMPROW out) {
  const auto y = static_cast<int>(cinfo->output_scanline);
  if (y > renderer_.next_row()) renderer_.skip_to(y);
  const RowTarget target{{out, renderer_.plan().area.width, 1, 0, kind_.format}, y};
  const auto source = [this](int strip, dct::Block* scratch, int) {
    return blocks_of(strip, scratch);
  };
  const int strips_before = renderer_.next_strip();
  while (true) {
    const int ready = strips_ready(cinfo);
    in_core(cinfo, [&] { renderer_.write(ready, source, target, input_.pool()); });
    if (renderer_.next_row() > y) break;
    if (!read_on(cinfo)) return false;
  }
  if (renderer_.next_strip() != strips_before || renderer_.is_finished())
    note_strips(cinfo, renderer_.next_strip(), renderer_.is_finished());
  return true;
}

bool OutputSide::make_pixels(j_decompress_ptr cinfo, JSAMPROW out) {
  if (!is_repacked(cinfo)) return render(cinfo, out);
  std::uint8_t* const pixels = &unpacked_[2];
  if (!render(cinfo, pixels)) return false;
  const std::size_t width = cinfo->output_width;
  const std::size_t samples = width * bytes_per_pixel(with_bits(kind_.format, 8));
  const std::size_t size = sample_bytes(cinfo);
  for (std::size_t i = 0; i < samples && cinfo->data_precision < 8; ++i) pixels[i] = pixels[2 * i];
  if (packing_ == Packing::none) {
    std::memcpy(out, pixels, samples);
  } else if (packing_ == Packing::alpha_first) {
    std::memcpy(pixels - size, pixels + 3 * size, size);
    std::memcpy(out, pixels - size, samples * size);
  } else if (packing_ == Packing::two_channels) {
    for (std::size_t x = 0; x < width; ++x)
      std::copy_n(pixels + 3 * size * x, 2 * size, out + 2 * size * x);
  } else {
    pack_565(pixels, cinfo->output_width, cinfo->output_scanline,
             cinfo->dither_mode != JDITHER_NONE, out);
  }
  return true;
}

bool OutputSide::read_row(j_decompress_ptr cinfo, JSAMPROW out) {
  if (cinfo->quantize_colors == FALSE) return make_pixels(cinfo, out);
  const JDIMENSION y = cinfo->output_scanline;
  std::uint8_t* pixels = &pixels_[counts_colors_ ? 3 * std::size_t{cinfo->output_width} * y : 0];
  if (!counts_colors_ && !make_pixels(cinfo, pixels)) return false;
  palette_.map(pixels, y, out);
  return true;
}

// Whole blocks, as libjpeg gives them, but none that only pads an MCU.
bool OutputSide::read_raw_data(j_decompress_ptr cinfo, JSAMPIMAGE planes) {
  const Frame& frame = input_.frame();
  const int first = static_cast<int>(cinfo->output_iMCU_row) * strips_in_imcu_row(cinfo);
  const int end = std::min(first + strips_in_imcu_row(cinfo), frame.strips);
  const std::size_t stride =
      dct::kLargestSize * round_up(frame.mcus_across * frame.max_horizontal, dct::kBlockGroup) +
      kVectorSlack;
  const std::size_t bytes = sample_bytes(cinfo);
  const std::size_t strip_samples = stride * dct::kLargestSize;
  in_core(cinfo, [&] {
    scratch_.grow(frame.strip_blocks);
    unpacked_.grow(strip_samples * bytes);
  });
  // The strips of one call may come in different batches, so each is written as it comes.
  for (; next_strip_ < end; ++next_strip_) {
    while (strips_ready(cinfo) <= next_strip_) {
      if (!read_on(cinfo)) return false;
    }
    const dct::Block* blocks = blocks_of(next_strip_, scratch_.data());
    for (int c = 0; c < frame.component_count(); ++c) {
      const Component& component = frame.components[c];
      const int size = block_size_of(cinfo->comp_info[c]);
      const int rows =
          std::min(component.vertical, component.blocks_down - next_strip_ * component.vertical);
      for (int y = 0; y < rows && cinfo->comp_info[c].component_needed != FALSE; ++y) {
        const auto pitch = static_cast<std::ptrdiff_t>(stride);
        bytes == 1 ? dct::inverse_dct(component.row(blocks, y), component.quant, size,
                                      unpacked_.data(), pitch)
                   : dct::deep_inverse_dct(
                         component.row(blocks, y), component.quant, size, frame.precision,
                         reinterpret_cast<std::uint16_t*>(unpacked_.data()), pitch);
        JSAMPARRAY out = planes[c] + (next_strip_ - first + y) * size;
        for (int i = 0; i < size; ++i)
          std::copy_n(&unpacked_[i * stride * bytes], bytes * component.blocks_across * size,
                      out[i]);
      }
    }
  }
  note_strips(cinfo, end, end == frame.strips);
  return true;
}

}  // namespace huffjpeg::libjpeg
