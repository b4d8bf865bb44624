#include "codec/libjpeg/compression.h"

#include <cstring>

#include "codec/color/formats.h"
#include "codec/libjpeg/script.h"
#include "codec/support/system.h"

namespace huffjpeg::libjpeg {
namespace {

Size checked_size(j_compress_ptr cinfo, [[maybe_unused]] bool has_pixels) {
#if JPEG_LIB_VERSION >= 70
  if (has_pixels || cinfo->jpeg_width == 0) jpeg_calc_jpeg_dimensions(cinfo);
  const JDIMENSION width = cinfo->jpeg_width;
  const JDIMENSION height = cinfo->jpeg_height;
#else
  const JDIMENSION width = cinfo->image_width;
  const JDIMENSION height = cinfo->image_height;
#endif
  if (width == 0 || height == 0 || cinfo->num_components <= 0 || cinfo->input_components <= 0)
    error(cinfo, JERR_EMPTY_IMAGE);
  if (std::max(width, height) > JPEG_MAX_DIMENSION)
    error(cinfo, JERR_IMAGE_TOO_BIG, JPEG_MAX_DIMENSION);
  return {static_cast<int>(width), static_cast<int>(height)};
}

// As libjpeg counts them: an optimal scan takes two.
void note_pass(j_compress_ptr cinfo, int scan) {
  if (cinfo->progress == nullptr) return;
  const int each = cinfo->optimize_coding != FALSE ? 2 : 1;
  cinfo->progress->total_passes = each * cinfo->num_scans;
  cinfo->progress->completed_passes = scan < 0 ? 0 : each * scan + each - 1;
}

// All else would lose something.
void force_lossless_choices(j_compress_ptr cinfo) {
  if (cinfo->arith_code != FALSE) error(cinfo, JERR_NOTIMPL);
  cinfo->raw_data_in = FALSE;
  cinfo->smoothing_factor = 0;
  cinfo->optimize_coding = TRUE;
  jpeg_default_colorspace(cinfo);
  for (jpeg_component_info& c : components_of(cinfo)) c.h_samp_factor = c.v_samp_factor = 1;
}

// The standard's tables have no codes for the large values of 12 bits.
bool lacks_deep_codes(j_compress_ptr cinfo) {
  const JHUFF_TBL* dc = cinfo->dc_huff_tbl_ptrs[0];
  return cinfo->data_precision == 12 && (dc == nullptr || std::ranges::max(dc->huffval) <= 11);
}

// Bits above the precision are dropped, since the stages count on their range.
void copy_samples(j_compress_ptr cinfo, const JSAMPLE* from, std::size_t count, JSAMPLE* to) {
  std::memcpy(to, from, count * sample_bytes(cinfo));
  if (sample_bytes(cinfo) == 1) return;
  const auto most = static_cast<std::uint16_t>((1 << cinfo->data_precision) - 1);
  for (std::uint16_t& sample : std::span(reinterpret_cast<std::uint16_t*>(to), count))
    sample &= most;
}

}  // namespace

void Compression::abort() {
  file_.reset();
  coefficients_.release();
  if (effort_ || header_.process == Process::lossless) pixels_ = {};
  effort_.reset();
  has_begun_ = owes_bytes_ = false;
  strip_ = 0;
}

void Compression::start(j_compress_ptr cinfo, jvirt_barray_ptr* arrays) {
  abort();
  arrays_ = arrays;
  const auto [width, height] = checked_size(cinfo, arrays == nullptr);
  if (cinfo->num_components > MAX_COMPONENTS)
    error(cinfo, JERR_COMPONENT_COUNT, cinfo->num_components, MAX_COMPONENTS);
  check_script(cinfo);
  if (is_lossless && arrays != nullptr) error(cinfo, JERR_NOTIMPL);
  if (is_lossless) force_lossless_choices(cinfo);
  lay_out_components(cinfo, width, height);
  if (cinfo->progressive_mode != FALSE || cinfo->arith_code != FALSE || lacks_deep_codes(cinfo))
    cinfo->optimize_coding = cinfo->arith_code == FALSE ? TRUE : FALSE;
  is_one_pass_ = cinfo->num_scans == 1 && cinfo->optimize_coding == FALSE;
  if (arrays == nullptr && cinfo->raw_data_in == FALSE) check_conversion(cinfo);

  Frame& frame = plan_.frame = header_ = frame_of(cinfo, width, height);
  frame.lay_out();
  if (!is_one_pass_) require_memory(common(cinfo), frame.blocks() * sizeof(dct::Block));
  cinfo->mem->realize_virt_arrays(common(cinfo));
  file_.write_file_header(cinfo);
  note_pass(cinfo, -1);
  if (arrays == nullptr) select_scan(cinfo, frame, 0);
  if (is_lossless) return in_core(cinfo, [&] { make_room(cinfo, frame.height); });
  if (arrays == nullptr) prepare_transform(cinfo);
  in_core(cinfo, [&] {
    coefficients_.prepare(
        frame, (is_one_pass_ && !effort_) || reads_arrays_in_place(cinfo) ? 1 : frame.strips);
  });
}

void Compression::make_room(j_compress_ptr cinfo, int rows) {
  row_bytes_ = std::size_t{cinfo->image_width} * cinfo->input_components * sample_bytes(cinfo);
  pixels_.grow(std::uint64_t{row_bytes_} * rows);
  prefer_huge_pages(pixels_.data(), pixels_.size());
}

void Compression::prepare_transform(j_compress_ptr cinfo) {
  Frame& frame = plan_.frame;
  plan_.rounding = Plan::Rounding::nearest;
  for (int c = 0; c < frame.component_count(); ++c) {
    Component& component = frame.components[c];
    component.quant = in_zigzag_order(quant_table_in(cinfo, component.quant_slot));
    plan_.divisors[c] = dct::Divisors(component.quant);
  }
  effort_ = effort_for(cinfo);
  layout_.reset();
  if (usual_subsampling(cinfo))
    layout_ = rgb_layout_of(cinfo->in_color_space).value_or(RgbLayout{PixelFormat::gray});
  in_core(cinfo, [&] {
    if (!effort_) transform_.prepare(plan_, 1);
    if (layout_) return make_room(cinfo, effort_ ? frame.height : frame.mcu_height());
    planes_.prepare(frame);
    if (cinfo->raw_data_in != FALSE) return;
    make_room(cinfo, 1);
    frame.precision == 8 ? plane_maker_.prepare(cinfo, frame)
                         : deep_plane_maker_.prepare(cinfo, frame);
  });
}

// ---- Taking the picture ----

template <class Take>
bool Compression::write(j_compress_ptr cinfo, const Take& take) {
  if (!has_begun_) begin_frame(cinfo);
  if (!owes_bytes_) take();
  owes_bytes_ = !file_.drain(cinfo);
  return !owes_bytes_;
}

// The frame's header waits for the first row, so that the application's segments come before it.
void Compression::begin_frame(j_compress_ptr cinfo) {
  has_begun_ = true;
  if (!is_one_pass_ || effort_) return;
  const Scan scan = select_scan(cinfo, plan_.frame, 0);
  file_.write_frame_header(cinfo, header_, nullptr);
  file_.begin_scan(cinfo, plan_.frame, scan);
  file_.flush(cinfo);
}

template <class Sample>
void Compression::add_row(j_compress_ptr cinfo, PlaneMaker<Sample>& maker, const JSAMPLE* pixels) {
  maker.add_row(reinterpret_cast<const Sample*>(pixels));
  while (strip_ < plan_.frame.strips && maker.has_rows_of(strip_)) {
    maker.make(strip_, planes_);
    transform_strip(cinfo,
                    {.first_row = strip_ * plan_.frame.mcu_height(), .planes = planes_.views()});
  }
}

bool Compression::write_row(j_compress_ptr cinfo, const JSAMPLE* pixels) {
  return write(cinfo, [&] {
    const std::size_t samples = std::size_t{cinfo->image_width} * cinfo->input_components;
    if (is_lossless)
      return copy_samples(cinfo, pixels, samples, &pixels_[cinfo->next_scanline * row_bytes_]);
    if (layout_) return gather_row(cinfo, pixels);
    if (plan_.frame.precision == 8) return add_row(cinfo, plane_maker_, pixels);
    copy_samples(cinfo, pixels, samples, pixels_.data());
    add_row(cinfo, deep_plane_maker_, pixels_.data());
  });
}

void Compression::gather_row(j_compress_ptr cinfo, const JSAMPLE* pixels) {
  const Frame& frame = plan_.frame;
  const int first_row = strip_ * frame.mcu_height();
  const int rows = static_cast<int>(cinfo->next_scanline) + 1 - first_row;
  const int size = sample_bytes(cinfo);
  JSAMPLE* out = &pixels_[(rows - 1) * row_bytes_];
  // Pixels whose fourth sample comes first are copied from their second, and so end one short.
  std::fill_n(out + row_bytes_ - size, size, 0);
  copy_samples(cinfo, pixels + layout_->offset * size, row_bytes_ / size - layout_->offset, out);

  const bool is_last = first_row + rows == frame.height;
  if (!effort_ && (is_last || rows == frame.mcu_height())) {
    transform_strip(
        cinfo, {{pixels_.data(), frame.width, rows, 0, with_bits(layout_->format, frame.precision)},
                first_row});
  } else if (is_last) {
    encode_with_effort(cinfo);
    if (is_one_pass_) write_scans(cinfo);
  }
}

bool Compression::write_raw_data(j_compress_ptr cinfo, JSAMPIMAGE planes) {
  return write(cinfo, [&] {
    const Frame& frame = plan_.frame;
    for (int i = 0; i < strips_in_imcu_row(cinfo) && strip_ < frame.strips; ++i) {
      for (int c = 0; c < frame.component_count(); ++c) {
        const Component& component = frame.components[c];
        const int rows =
            8 * std::min(component.vertical, component.blocks_down - strip_ * component.vertical);
        for (int y = 0; y < rows; ++y)
          copy_samples(cinfo, planes[c][8 * i + y], 8 * component.blocks_across, planes_.row(c, y));
      }
      transform_strip(cinfo, {.first_row = strip_ * frame.mcu_height(), .planes = planes_.views()});
    }
  });
}

void Compression::transform_strip(j_compress_ptr cinfo, const Source& source) {
  in_core(cinfo, [&] { transform_.run(source, strip_, coefficients_.strip(strip_), 0); });
  end_strip(cinfo);
}

void Compression::end_strip(j_compress_ptr cinfo) {
  ++strip_;
  if (!is_one_pass_) return;
  file_.write_rows(cinfo, coefficients_, strip_);
  if (strip_ == plan_.frame.strips) file_.end_scan(cinfo);
}

void Compression::encode_with_effort(j_compress_ptr cinfo) {
  Frame& frame = plan_.frame;
  const Source image{{pixels_.data(), frame.width, frame.height, 0, layout_->format}};
  in_core(cinfo, [&] {
    const EncodeOptions options{effort_->quality, effort_->effort, effort_->subsampling};
    Planner().make(image, options, options.quality, plan_);
    transform_.prepare(plan_, 1);
    for (; strip_ < frame.strips; ++strip_)
      transform_.run(image, strip_, coefficients_.strip(strip_), 0);
  });
  frame.process = header_.process;
  frame.coding = header_.coding;
  for (int c = 0; c < frame.component_count(); ++c)
    frame.components[c].id = header_.components[c].id;
}

// ---- Writing it ----

// A scan with optimal codes keeps symbols, and so needs no copy of the coefficients.
bool Compression::reads_arrays_in_place(j_compress_ptr cinfo) const {
  return arrays_ != nullptr && cinfo->optimize_coding != FALSE;
}

void Compression::write_lossless_scan(j_compress_ptr cinfo, const Scan& scan) {
  const RgbLayout layout =
      rgb_layout_of(cinfo->in_color_space).value_or(RgbLayout{PixelFormat::rgb});
  const auto at = sample_bytes(cinfo) == 1 ? sample_at<std::uint8_t> : sample_at<std::uint16_t>;
  const int most = (1 << cinfo->data_precision) - 1;
  file_.write_lossless_scan(cinfo, plan_.frame, scan, [&](int y, std::uint16_t* out) {
    for (std::size_t x = 0; x < cinfo->image_width; ++x) {
      for (const Scan::Member& member : scan.members) {
        const int c = blue_comes_first(layout.format) ? 2 - member.component : member.component;
        const int sample =
            at(&pixels_[y * row_bytes_], x * cinfo->input_components + layout.offset + c);
        *out++ = static_cast<std::uint16_t>((sample & most) >> scan.point_transform);
      }
    }
  });
}

// Bytes are flushed before each scan, and never after. With an effort, a one-pass file is written
// here during its last row, where the destination may suspend, and flush() does not allow that.
void Compression::write_scans(j_compress_ptr cinfo) {
  const Frame& frame = plan_.frame;
  const bool has_optimal_codes =
      frame.coding == Coding::huffman && (cinfo->optimize_coding != FALSE || effort_);
  file_.write_frame_header(cinfo, header_, effort_ ? &frame : nullptr);
  if (has_optimal_codes && effort_ && effort_->effort == Effort::best &&
      cinfo->restart_in_rows <= 0 && has_simple_script(cinfo))
    return file_.write_best_progression(cinfo, frame, select_scan(cinfo, frame, 0).restart_interval,
                                        coefficients_);

  for (int number = 0; number < cinfo->num_scans; ++number) {
    const Scan scan = select_scan(cinfo, frame, number);
    if (!is_one_pass_) {
      file_.flush(cinfo);
      note_pass(cinfo, number);
      report_progress(cinfo, 0, cinfo->total_iMCU_rows);
    }
    if (is_lossless) {
      write_lossless_scan(cinfo, scan);
      continue;
    }
    if (has_optimal_codes) {
      const auto strips = [&](int strip, dct::Block*, int) {
        return reads_arrays_in_place(cinfo)
                   ? array_strips_.load(strip, scan, coefficients_.strip(strip))
                   : coefficients_.strip(strip);
      };
      file_.write_optimal_scan(cinfo, frame, scan, strips);
      if (arrays_ != nullptr) array_strips_.check_range(cinfo);
      continue;
    }
    file_.begin_scan(cinfo, frame, scan);
    file_.write_rows(cinfo, coefficients_, static_cast<int>(cinfo->MCU_rows_in_scan));
    file_.end_scan(cinfo);
  }
}

void Compression::finish(j_compress_ptr cinfo) {
  const Frame& frame = plan_.frame;
  if (arrays_ != nullptr) {
    array_strips_.open(cinfo, frame, arrays_);
    begin_frame(cinfo);
  }
  while (arrays_ != nullptr && !reads_arrays_in_place(cinfo) && strip_ < frame.strips) {
    report_progress(cinfo, strip_, frame.strips);
    array_strips_.load(strip_, {}, coefficients_.strip(strip_));
    array_strips_.check_range(cinfo);
    end_strip(cinfo);
    file_.flush(cinfo);
  }
  if (!is_one_pass_) write_scans(cinfo);
  file_.write_end(cinfo);
}

}  // namespace huffjpeg::libjpeg
