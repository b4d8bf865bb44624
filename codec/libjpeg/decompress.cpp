// libjpeg's calls for decompression: which of them is allowed when, and what each asks of the input
// side and the output side.
#include "codec/libjpeg/block_arrays.h"
#include "codec/libjpeg/output_side.h"
#include "codec/libjpeg/row_calls.h"
#include "codec/libjpeg/segments.h"

namespace huffjpeg::libjpeg {
namespace {

struct Decompression final : Session {
  void abort() override {
    input.blocks().store().release();
    output.reset();
    arrays = nullptr;
    stored_strips = passes_done = 0;
  }

  InputSide input;
  OutputSide output{input};
  jvirt_barray_ptr* arrays = nullptr;  // for jpeg_read_coefficients()
  int stored_strips = 0;
  Buffer<dct::Block> scratch;
  int passes_done = 0;  // for the progress monitor
};

Decompression& decompression_of(j_decompress_ptr cinfo) {
  if (cinfo->global_state < kDecompressorIdle || cinfo->global_state > kStopping)
    error(cinfo, JERR_BAD_STATE, cinfo->global_state);
  return *static_cast<Decompression*>(session_of(cinfo));
}

void set_default_output(j_decompress_ptr cinfo) {
  const J_COLOR_SPACE space = cinfo->jpeg_color_space = guess_color_space(cinfo);
  cinfo->out_color_space = space == JCS_YCbCr ? JCS_RGB : space == JCS_YCCK ? JCS_CMYK : space;
  cinfo->scale_num = cinfo->scale_denom = 1;
  cinfo->output_gamma = 1;
  cinfo->buffered_image = cinfo->raw_data_out = cinfo->quantize_colors = FALSE;
  cinfo->dct_method = JDCT_DEFAULT;
  cinfo->do_fancy_upsampling = cinfo->do_block_smoothing = cinfo->two_pass_quantize = TRUE;
  cinfo->dither_mode = JDITHER_FS;
  cinfo->desired_number_of_colors = 256;
  cinfo->colormap = nullptr;
  cinfo->enable_1pass_quant = cinfo->enable_external_quant = cinfo->enable_2pass_quant = FALSE;
}

// The count of scans is a guess, which read_all_scans() raises when it runs out.
void expect_input_pass(j_decompress_ptr cinfo, const InputSide& input, int passes) {
  if (cinfo->progress == nullptr) return;
  const int components = cinfo->num_components;
  const int scans = cinfo->progressive_mode != FALSE ? 2 + 3 * components
                    : input.has_several_scans()      ? components
                                                     : 1;
  cinfo->progress->pass_counter = cinfo->progress->completed_passes = 0;
  cinfo->progress->pass_limit = static_cast<long>(cinfo->total_iMCU_rows) * scans;
  cinfo->progress->total_passes = passes;
}

bool read_all_scans(j_decompress_ptr cinfo, InputSide& input) {
  while (true) {
    if (cinfo->progress != nullptr) cinfo->progress->progress_monitor(common(cinfo));
    const int result = input.consume(cinfo);
    if (result == JPEG_SUSPENDED || result == JPEG_REACHED_EOI) return result == JPEG_REACHED_EOI;
    if (cinfo->progress != nullptr && result != JPEG_SCAN_COMPLETED &&
        ++cinfo->progress->pass_counter >= cinfo->progress->pass_limit)
      cinfo->progress->pass_limit += cinfo->total_iMCU_rows;
  }
}

void expect_output_passes(j_decompress_ptr cinfo, const Decompression& own, int passes) {
  if (cinfo->progress == nullptr) return;
  if (cinfo->buffered_image != FALSE && !own.input.is_complete())
    passes += cinfo->enable_2pass_quant != FALSE ? 2 : 1;
  cinfo->progress->completed_passes = own.passes_done;
  cinfo->progress->total_passes = own.passes_done + passes;
}

boolean begin_output(j_decompress_ptr cinfo, Decompression& own) {
  if (cinfo->global_state != kCountingColors) {
    own.output.begin_pass(cinfo);
    expect_output_passes(cinfo, own, own.output.has_two_passes() ? 2 : 1);
    cinfo->global_state = kCountingColors;
  }
  if (!own.output.choose_colors(cinfo)) return FALSE;
  if (own.output.has_two_passes()) {
    ++own.passes_done;
    expect_output_passes(cinfo, own, 1);
  }
  cinfo->global_state = cinfo->raw_data_out != FALSE ? kGivingRawData : kGivingRows;
  return TRUE;
}

bool is_giving(j_decompress_ptr cinfo) {
  return cinfo->global_state == kGivingRows || cinfo->global_state == kGivingRawData;
}

// Before each call for rows. False if there are none left.
bool has_rows(j_decompress_ptr cinfo, State state) {
  require_state(cinfo, state);
  if (cinfo->output_scanline >= cinfo->output_height) {
    warn(cinfo, JWRN_TOO_MUCH_DATA);
    return false;
  }
  report_progress(cinfo, cinfo->output_scanline, cinfo->output_height);
  return true;
}

// Copies the strips that are ready to the arrays.
void store_strips(j_decompress_ptr cinfo, Decompression& own, int end) {
  const Frame& frame = own.input.frame();
  for (int& strip = own.stored_strips; strip < end; ++strip) {
    store_strip(cinfo, frame, strip, own.input.blocks()(strip, own.scratch.data(), 0), own.arrays);
  }
}

}  // namespace
}  // namespace huffjpeg::libjpeg

using namespace huffjpeg::libjpeg;

// NOLINTNEXTLINE(readability-identifier-naming)
void jpeg_CreateDecompress(j_decompress_ptr cinfo, int version, size_t structsize) {
  create(common(cinfo), sizeof *cinfo, version, structsize);
  cinfo->is_decompressor = TRUE;
  start_session<Decompression>(cinfo);
  if (kHasDeepCalls) cinfo->data_precision = 8;
  cinfo->global_state = kDecompressorIdle;
}

// ---- Headers ----

void jpeg_save_markers(j_decompress_ptr cinfo, int marker_code, unsigned int length_limit) {
  decompression_of(cinfo).input.headers().wish_for(cinfo,
                                                   marker_code) = {.saved_bytes = length_limit};
}

void jpeg_set_marker_processor(j_decompress_ptr cinfo, int marker_code,
                               jpeg_marker_parser_method routine) {
  decompression_of(cinfo).input.headers().wish_for(cinfo, marker_code) = {.parser = routine};
}

boolean jpeg_resync_to_restart(j_decompress_ptr cinfo, int desired) {
  return resynchronize(cinfo, decompression_of(cinfo).input.headers(), desired) ? TRUE : FALSE;
}

int jpeg_consume_input(j_decompress_ptr cinfo) {
  Decompression& own = decompression_of(cinfo);
  if (cinfo->global_state == kAfterHeader) return JPEG_REACHED_SOS;
  if (cinfo->global_state == kDecompressorIdle) {
    own.abort();
    own.input.reset();  // only now: jpeg_input_complete() must stay true after an image has ended
    cinfo->comp_info = nullptr;
    cinfo->coef_bits = nullptr;
    cinfo->input_scan_number = cinfo->unread_marker = 0;
    cinfo->err->reset_error_mgr(common(cinfo));
    cinfo->src->init_source(cinfo);
    cinfo->global_state = kInHeader;
  }
  const int result = own.input.consume(cinfo);
  if (cinfo->global_state == kInHeader && result == JPEG_REACHED_SOS) {
    set_default_output(cinfo);
    cinfo->global_state = kAfterHeader;
  }
  return result;
}

int jpeg_read_header(j_decompress_ptr cinfo, boolean require_image) {
  require_state(cinfo, kDecompressorIdle, kInHeader);
  const int result = jpeg_consume_input(cinfo);
  if (result != JPEG_REACHED_EOI)
    return result == JPEG_REACHED_SOS ? JPEG_HEADER_OK : JPEG_SUSPENDED;
  if (require_image != FALSE) error(cinfo, JERR_NO_IMAGE);
  jpeg_abort(common(cinfo));
  return JPEG_HEADER_TABLES_ONLY;
}

boolean jpeg_input_complete(j_decompress_ptr cinfo) {
  return decompression_of(cinfo).input.is_complete() ? TRUE : FALSE;
}

boolean jpeg_has_multiple_scans(j_decompress_ptr cinfo) {
  if (cinfo->global_state < kAfterHeader) error(cinfo, JERR_BAD_STATE, cinfo->global_state);
  return decompression_of(cinfo).input.has_several_scans() ? TRUE : FALSE;
}

void jpeg_calc_output_dimensions(j_decompress_ptr cinfo) {
  require_state(cinfo, kAfterHeader);
  calculate_output(cinfo);
}

#if JPEG_LIB_VERSION >= 80
void jpeg_core_output_dimensions(j_decompress_ptr cinfo) { calculate_output(cinfo); }
#endif

// ---- Pixels ----

boolean jpeg_start_decompress(j_decompress_ptr cinfo) {
  require_state(cinfo, kAfterHeader, kReadingScans, kCountingColors);
  Decompression& own = decompression_of(cinfo);
  if (cinfo->global_state == kAfterHeader) {
    InputSide::accept_size(cinfo);
    own.output.choose(cinfo);
    own.input.start(cinfo, /*keep_all=*/cinfo->buffered_image != FALSE,
                    /*may_weave=*/cinfo->raw_data_out == FALSE && cinfo->data_precision == 8 &&
                        !is_lossless(cinfo));
    cinfo->global_state = cinfo->buffered_image != FALSE ? kBetweenOutputs : kReadingScans;
    if (cinfo->buffered_image != FALSE) return TRUE;
    if (own.input.has_several_scans()) {
      expect_input_pass(cinfo, own.input, cinfo->enable_2pass_quant != FALSE ? 3 : 2);
      own.passes_done = 1;
    }
  }
  if (cinfo->global_state == kReadingScans) {
    if (own.input.has_several_scans() && !read_all_scans(cinfo, own.input)) return FALSE;
    cinfo->output_scan_number = cinfo->input_scan_number;
  }
  return begin_output(cinfo, own);
}

JDIMENSION huffjpeg::libjpeg::read_scanlines(j_decompress_ptr cinfo, int bits, JSAMPARRAY scanlines,
                                             JDIMENSION max_lines) {
  require_bits(cinfo, bits, /*allows_lossless=*/true);
  if (!has_rows(cinfo, kGivingRows)) return 0;
  OutputSide& output = decompression_of(cinfo).output;
  // No more than libjpeg may give, since applications size their arrays by that.
  const JDIMENSION most = std::min({max_lines, static_cast<JDIMENSION>(cinfo->rec_outbuf_height),
                                    cinfo->output_height - cinfo->output_scanline});
  JDIMENSION rows = 0;
  for (; rows < most && output.read_row(cinfo, scanlines[rows]); ++rows) ++cinfo->output_scanline;
  return rows;
}

JDIMENSION huffjpeg::libjpeg::read_raw_data(j_decompress_ptr cinfo, int bits, JSAMPIMAGE data,
                                            JDIMENSION max_lines) {
  require_bits(cinfo, bits);
  if (!has_rows(cinfo, kGivingRawData)) return 0;
  const auto rows = static_cast<JDIMENSION>(cinfo->max_v_samp_factor * eighths_of(cinfo));
  if (max_lines < rows) error(cinfo, JERR_BUFFER_SIZE);
  if (!decompression_of(cinfo).output.read_raw_data(cinfo, data)) return 0;
  cinfo->output_scanline += rows;
  return rows;
}

void huffjpeg::libjpeg::crop_scanline(j_decompress_ptr cinfo, int bits, JDIMENSION* xoffset,
                                      JDIMENSION* width) {
  require_bits(cinfo, bits);
  require_state(cinfo, kGivingRows, kBetweenOutputs);
  if (cinfo->output_scanline != 0 && cinfo->global_state == kGivingRows)
    error(cinfo, JERR_BAD_STATE, cinfo->global_state);
  if (xoffset == nullptr || width == nullptr) error(cinfo, JERR_BAD_CROP_SPEC);
  decompression_of(cinfo).output.crop(cinfo, *xoffset, *width);
}

// The work waits until a row is read.
JDIMENSION huffjpeg::libjpeg::skip_scanlines(j_decompress_ptr cinfo, int bits,
                                             JDIMENSION num_lines) {
  require_bits(cinfo, bits);
  require_state(cinfo, kGivingRows);
  Decompression& own = decompression_of(cinfo);
  if (own.output.has_two_passes()) error(cinfo, JERR_NOTIMPL);
  const JDIMENSION rows = std::min(num_lines, cinfo->output_height - cinfo->output_scanline);
  cinfo->output_scanline += rows;
  if (cinfo->output_scanline == cinfo->output_height && cinfo->buffered_image == FALSE)
    own.input.give_up();
  return rows;
}

boolean jpeg_finish_decompress(j_decompress_ptr cinfo) {
  if (!is_giving(cinfo) || cinfo->buffered_image != FALSE)
    require_state(cinfo, kBetweenOutputs, kStopping);
  if (is_giving(cinfo) && cinfo->output_scanline < cinfo->output_height)
    error(cinfo, JERR_TOO_LITTLE_DATA);
  cinfo->global_state = kStopping;
  for (InputSide& input = decompression_of(cinfo).input; !input.is_complete();) {
    if (input.consume(cinfo) == JPEG_SUSPENDED) return FALSE;
  }
  cinfo->src->term_source(cinfo);
  jpeg_abort(common(cinfo));
  return TRUE;
}

// ---- Buffered images ----

boolean jpeg_start_output(j_decompress_ptr cinfo, int scan_number) {
  require_state(cinfo, kBetweenOutputs, kCountingColors);
  Decompression& own = decompression_of(cinfo);
  cinfo->output_scan_number = std::max(
      own.input.is_complete() ? std::min(scan_number, cinfo->input_scan_number) : scan_number, 1);
  return begin_output(cinfo, own);
}

boolean jpeg_finish_output(j_decompress_ptr cinfo) {
  if (!is_giving(cinfo) || cinfo->buffered_image == FALSE) require_state(cinfo, kEndingOutput);
  Decompression& own = decompression_of(cinfo);
  if (is_giving(cinfo)) ++own.passes_done;
  cinfo->global_state = kEndingOutput;
  while (cinfo->input_scan_number <= cinfo->output_scan_number && !own.input.is_complete()) {
    if (own.input.consume(cinfo) == JPEG_SUSPENDED) return FALSE;
  }
  cinfo->global_state = kBetweenOutputs;
  return TRUE;
}

// Each pass reads the colormap afresh, so there is only the permission to check.
void jpeg_new_colormap(j_decompress_ptr cinfo) {
  require_state(cinfo, kBetweenOutputs);
  if (cinfo->quantize_colors == FALSE || cinfo->enable_external_quant == FALSE ||
      cinfo->colormap == nullptr)
    error(cinfo, JERR_MODE_CHANGE);
}

// ---- Coefficients ----

jvirt_barray_ptr* jpeg_read_coefficients(j_decompress_ptr cinfo) {
  if (cinfo->buffered_image == FALSE) require_state(cinfo, kAfterHeader);
  require_state(cinfo, kAfterHeader, kReadingCoefficients, kStopping, kBetweenOutputs);
  Decompression& own = decompression_of(cinfo);
  InputSide& input = own.input;
  if (own.is_lossless) error(cinfo, JERR_NOTIMPL);
  if (cinfo->global_state == kAfterHeader) {
    cinfo->buffered_image = TRUE;
    InputSide::accept_size(cinfo);
#if JPEG_LIB_VERSION >= 80
    calculate_output(cinfo);
#endif
    input.start(cinfo, /*keep_all=*/false, /*may_weave=*/false);
    expect_input_pass(cinfo, input, 1);
    cinfo->global_state = kReadingCoefficients;
  }
  const huffjpeg::Frame& frame = input.frame();
  if (own.arrays == nullptr) {
    own.arrays = request_block_arrays(cinfo);
    cinfo->mem->realize_virt_arrays(common(cinfo));
    in_core(cinfo, [&] { own.scratch.grow(frame.strip_blocks); });
  }
  if (cinfo->global_state == kBetweenOutputs) own.stored_strips = 0;  // the scans may have gone on
  if (cinfo->global_state == kReadingCoefficients) {
    // A single scan goes straight into the arrays.
    while (!input.has_several_scans() && own.stored_strips < frame.strips) {
      report_progress(cinfo, own.stored_strips, frame.strips + 1);
      if (!input.advance(cinfo)) return nullptr;
      // A program that stops at a warning is spared the strips that no data reached.
      input.note_output(cinfo, input.blocks().strips_ready(), /*is_done=*/false);
      store_strips(cinfo, own, input.blocks().strips_ready());
    }
    input.note_output(cinfo, frame.strips, /*is_done=*/true);
    if (!read_all_scans(cinfo, input)) return nullptr;
    cinfo->global_state = kStopping;
  }
  store_strips(cinfo, own, frame.strips);
  if (cinfo->global_state == kStopping && input.is_complete()) input.blocks().store().release();
  return own.arrays;
}
