#include "codec/libjpeg/input_side.h"

#include <utility>

namespace huffjpeg::libjpeg {
namespace {

// Keeps `coef_bits`: for each coefficient, how many low bits are to come, or -1 before its first
// scan.
void note_progression(j_decompress_ptr cinfo, const Scan& scan) {
  if (!is_valid_progression(scan))
    error(cinfo, JERR_BAD_PROGRESSION, cinfo->Ss, cinfo->Se, cinfo->Ah, cinfo->Al);
  for (const Scan::Member& member : scan.members) {
    int* to_come = cinfo->coef_bits[member.component];
    if (scan.first != 0 && to_come[0] < 0) warn(cinfo, JWRN_BOGUS_PROGRESSION, member.component, 0);
    for (int k = scan.first; k <= scan.last; ++k) {
      if (scan.previous_bit != std::max(to_come[k], 0))
        warn(cinfo, JWRN_BOGUS_PROGRESSION, member.component, k);
      to_come[k] = scan.low_bit;
    }
  }
}

}  // namespace

void InputSide::reset() {
  headers_.reset();
  position_ = Position::header;
  has_several_scans_ = false;
}

int InputSide::consume(j_decompress_ptr cinfo) {
  if (position_ == Position::complete) return JPEG_REACHED_EOI;
  if (position_ != Position::in_scan) return read_markers(cinfo);
  if (blocks_.task().keep_all) return consume_row(cinfo);
  if (!output_is_done_) return JPEG_SUSPENDED;
  while (!data_is_done_) {
    if (!advance(cinfo)) return JPEG_SUSPENDED;
  }
  position_ = Position::between_scans;
  warn_of_damage(cinfo);
  return read_markers(cinfo);
}

int InputSide::read_markers(j_decompress_ptr cinfo) {
  const int result = headers_.read(cinfo);
  if (result == JPEG_REACHED_SOS && position_ == Position::header) {
    accept_frame(cinfo);
  } else if (result == JPEG_REACHED_SOS) {
    if (!has_several_scans_) error(cinfo, JERR_EOI_EXPECTED);
    begin_scan(cinfo);
  } else if (result == JPEG_REACHED_EOI) {
    if (std::exchange(position_, Position::complete) == Position::header && headers_.has_frame())
      error(cinfo, JERR_SOF_NO_SOS);
    cinfo->output_scan_number = std::min(cinfo->output_scan_number, cinfo->input_scan_number);
  }
  return result;
}

void InputSide::accept_frame(j_decompress_ptr cinfo) {
  if (std::max(cinfo->image_width, cinfo->image_height) > JPEG_MAX_DIMENSION) {
    // poppler's handler returns, with the size mended from the PDF's own.
    error_that_may_return(cinfo, JERR_IMAGE_TOO_BIG, JPEG_MAX_DIMENSION);
  }
  stored_precision_ = cinfo->data_precision;
  accept_size(cinfo);
  set_eighths(cinfo, DCTSIZE);
#if JPEG_LIB_VERSION >= 80
  cinfo->block_size = DCTSIZE;
  cinfo->natural_order = jpeg_natural_order.data();
  cinfo->lim_Se = DCTSIZE2 - 1;
#endif
  has_several_scans_ =
      cinfo->comps_in_scan < cinfo->num_components || cinfo->progressive_mode != FALSE;
  position_ = Position::after_header;
}

void InputSide::accept_size(j_decompress_ptr cinfo) {
  if (std::max(cinfo->image_width, cinfo->image_height) > kMaxSide)
    error(cinfo, JERR_IMAGE_TOO_BIG, JPEG_MAX_DIMENSION);
  if (std::min(cinfo->image_width, cinfo->image_height) == 0) error(cinfo, JERR_EMPTY_IMAGE);
  lay_out_components(cinfo, cinfo->image_width, cinfo->image_height);
}

void InputSide::start(j_decompress_ptr cinfo, bool keep_all, bool may_weave) {
  // An application may ask for 12 bits of an 8-bit picture, which is one with larger steps.
  if (cinfo->data_precision != stored_precision_ &&
      (is_lossless(cinfo) || cinfo->data_precision != 12))
    error(cinfo, JERR_BAD_PRECISION, cinfo->data_precision);
  frame_ = frame_of(cinfo, cinfo->image_width, cinfo->image_height);
  frame_.lay_out();
  keep_all = keep_all || has_several_scans_;
  if (keep_all) require_memory(common(cinfo), frame_.blocks() * sizeof(dct::Block));
  if (cinfo->arith_code == FALSE && cinfo->progressive_mode == FALSE)
    add_standard_huffman_tables(cinfo);  // Motion JPEG leaves them out
  if (cinfo->progressive_mode != FALSE) {
    cinfo->coef_bits = allocate<int[DCTSIZE2]>(cinfo, JPOOL_IMAGE, cinfo->num_components);
    for (int c = 0; c < cinfo->num_components; ++c) std::ranges::fill(cinfo->coef_bits[c], -1);
  }
  cinfo->mem->realize_virt_arrays(common(cinfo));
  const BlockTask task{.strips = frame_.strips,
                       .keep_all = keep_all,
                       .places = may_weave ? Places::woven : Places::zigzag,
                       .short_data = ShortData::pad_with_zeros};
  in_core(cinfo, [&] { blocks_.start(frame_, task); });
  output_is_done_ = false;
  progression_ = Progression(frame_.component_count());
  repeats_ = 0;
  begin_scan(cinfo);
}

void InputSide::begin_scan(j_decompress_ptr cinfo) {
  Scan scan = lay_out_scan(cinfo, frame_);
  scan.restart_interval = static_cast<int>(cinfo->restart_interval);
  // A component keeps the table that is in force at its first scan.
  for (jpeg_component_info* component : std::span(cinfo->cur_comp_info, scan.members.size())) {
    if (component->quant_table != nullptr || is_lossless(cinfo)) continue;
    const JQUANT_TBL& table = quant_table_in(cinfo, component->quant_tbl_no);
    component->quant_table = allocate<JQUANT_TBL>(cinfo, JPOOL_IMAGE);
    *component->quant_table = table;
    dct::QuantTable& steps = frame_.components[component->component_index].quant =
        in_zigzag_order(table);
    for (std::uint16_t& step : steps)
      step = static_cast<std::uint16_t>(step << (frame_.precision - stored_precision_));
  }
  if (cinfo->progressive_mode != FALSE) {
    note_progression(cinfo, scan);
  } else if (is_lossless(cinfo)) {
    require_whole_rows(cinfo);
  } else if (cinfo->Ss != 0 || cinfo->Se != 63 || cinfo->Ah != 0 || cinfo->Al != 0) {
    warn(cinfo, JWRN_NOT_SEQUENTIAL);
  }
  const ScanCodes codes = tables_.codes_for(cinfo, scan);
  diagnostics_.reset();
  // libjpeg decodes them all, so that a small file can take minutes.
  constexpr int kMostRepeats = 4;
  skips_scan_ = progression_.fit_of(scan).repeats && ++repeats_ > kMostRepeats;
  progression_.add(scan);
  data_is_done_ = false;
  if (!skips_scan_) {
    feeder_.start(cinfo);
    in_core(cinfo, [&] { blocks_.begin_scan(scan, codes, pool_.size()); });
  }
  cinfo->input_iMCU_row = 0;
  position_ = Position::in_scan;
}

// Restart markers and reserved codes belong to the data. Any other marker ends it.
bool InputSide::skip_data(j_decompress_ptr cinfo) {
  while (cinfo->unread_marker < marker::kSof0 || marker::is_restart(cinfo->unread_marker)) {
    if (!headers_.find_marker(cinfo)) return false;
  }
  data_is_done_ = true;
  return true;
}

bool InputSide::advance(j_decompress_ptr cinfo) {
  if (skips_scan_) return skip_data(cinfo);
  // Bytes that the source holds already cost nothing to take, and make the batch a full one.
  if (feeder_.input().ahead().empty() && cinfo->unread_marker == 0 &&
      cinfo->src->bytes_in_buffer != 0)
    feeder_.feed(cinfo);
  const int ready = blocks_.strips_ready();
  const bool was_damaged = diagnostics_.damaged();
  Advance advance{};
  in_core(cinfo, [&] { advance = blocks_.advance(pool_); });
  data_is_done_ = advance == Advance::end_of_scan;
  if (!was_damaged) batch_end_ = blocks_.strips_ready() - 1;
  return advance != Advance::needs_input || blocks_.strips_ready() > ready || feeder_.feed(cinfo);
}

// The core decodes many rows at a time. They are told one by one, as applications count them.
int InputSide::consume_row(j_decompress_ptr cinfo) {
  const auto row = static_cast<int>(cinfo->input_iMCU_row) + 1;
  const bool is_last = cinfo->input_iMCU_row + 1 >= cinfo->total_iMCU_rows;
  while (!data_is_done_ && (is_last || blocks_.strips_ready() < row * strips_in_imcu_row(cinfo))) {
    if (!advance(cinfo)) return JPEG_SUSPENDED;
  }
  ++cinfo->input_iMCU_row;
  if (!is_last) return JPEG_ROW_COMPLETED;
  position_ = Position::between_scans;
  warn_of_damage(cinfo);
  return JPEG_SCAN_COMPLETED;
}

void InputSide::note_output(j_decompress_ptr cinfo, int strips, bool is_done) {
  if (blocks_.task().keep_all) return;
  output_is_done_ = is_done;
  cinfo->input_iMCU_row = cinfo->output_iMCU_row;
  // Where the damage began is not known, so the warning waits for the end of the batch that had it.
  if (diagnostics_.damaged() && (is_done || strips > batch_end_)) warn_of_damage(cinfo);
}

void InputSide::warn_of_damage(j_decompress_ptr cinfo) {
  Intervals& intervals = blocks_.source().intervals;
  const bool has_bad_code = intervals.take(cinfo->arith_code != FALSE ? ScanFault::impossible_block
                                                                      : ScanFault::invalid_code);
  // Arithmetic-coded data may rightly end early.
  const bool ends_early = intervals.take(ScanFault::ends_early) && cinfo->arith_code == FALSE;
  diagnostics_.reset();
#ifdef D_ARITH_CODING_SUPPORTED
  if (has_bad_code)
    warn(cinfo, cinfo->arith_code != FALSE ? JWRN_ARITH_BAD_CODE : JWRN_HUFF_BAD_CODE);
#else
  if (has_bad_code) warn(cinfo, JWRN_HUFF_BAD_CODE);
#endif
  if (ends_early) warn(cinfo, JWRN_HIT_MARKER);
  if (position_ == Position::in_scan) return;
  // libjpeg reads up to a word ahead, and says nothing of junk that fits in it.
  const std::uint64_t junk = intervals.take_most_junk();
  if (junk >= 8) warn(cinfo, JWRN_EXTRANEOUS_DATA, junk, cinfo->unread_marker);
}

}  // namespace huffjpeg::libjpeg
