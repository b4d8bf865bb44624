// libjpeg's calls for compression: which of them is allowed when.
#include "codec/libjpeg/compression.h"
#include "codec/libjpeg/row_calls.h"

namespace huffjpeg::libjpeg {
namespace {

Compression& compression_of(j_compress_ptr cinfo) {
  return *static_cast<Compression*>(session_of(cinfo));
}

Compression& open_destination(j_compress_ptr cinfo) {
  require_state(cinfo, kCompressorIdle);
  cinfo->err->reset_error_mgr(common(cinfo));
  cinfo->dest->init_destination(cinfo);
  return compression_of(cinfo);
}

// Before each call with rows. False if the image has them all.
bool lacks_rows(j_compress_ptr cinfo, State state) {
  require_state(cinfo, state);
  if (cinfo->next_scanline >= cinfo->image_height) {
    warn(cinfo, JWRN_TOO_MUCH_DATA);
    return false;
  }
  report_progress(cinfo, cinfo->next_scanline, cinfo->image_height);
  return true;
}

}  // namespace
}  // namespace huffjpeg::libjpeg

using namespace huffjpeg::libjpeg;

// NOLINTNEXTLINE(readability-identifier-naming)
void jpeg_CreateCompress(j_compress_ptr cinfo, int version, size_t structsize) {
  create(common(cinfo), sizeof *cinfo, version, structsize);
  start_session<Compression>(cinfo);
  cinfo->input_gamma = 1;
  if (kHasDeepCalls) cinfo->data_precision = 8;
#if JPEG_LIB_VERSION >= 70
  std::ranges::fill(cinfo->q_scale_factor, 100);
#endif
#if JPEG_LIB_VERSION >= 80
  cinfo->block_size = DCTSIZE;
  cinfo->natural_order = jpeg_natural_order.data();
  cinfo->lim_Se = DCTSIZE2 - 1;
#endif
  cinfo->global_state = kCompressorIdle;
}

void jpeg_write_tables(j_compress_ptr cinfo) {
  FileWriter& file = open_destination(cinfo).file();
  file.reset();
  file.write_tables_alone(cinfo);
  cinfo->dest->term_destination(cinfo);
}

void jpeg_start_compress(j_compress_ptr cinfo, boolean write_all_tables) {
  Compression& own = open_destination(cinfo);
  if (write_all_tables != FALSE) jpeg_suppress_tables(cinfo, FALSE);
  own.start(cinfo, nullptr);
  cinfo->next_scanline = 0;
  cinfo->global_state = cinfo->raw_data_in != FALSE ? kTakingRawData : kTakingRows;
}

void jpeg_write_coefficients(j_compress_ptr cinfo, jvirt_barray_ptr* coef_arrays) {
  require_state(cinfo, kCompressorIdle);
  if (is_lossless(cinfo)) error(cinfo, JERR_NOTIMPL);
  Compression& own = open_destination(cinfo);
  jpeg_suppress_tables(cinfo, FALSE);
  cinfo->input_components = 1;  // it means nothing here, and need not have been set
  own.start(cinfo, coef_arrays);
  cinfo->next_scanline = 0;
  cinfo->global_state = kTakingCoefficients;
}

void jpeg_write_m_header(j_compress_ptr cinfo, int marker, unsigned int datalen) {
  require_state(cinfo, kTakingRows, kTakingRawData, kTakingCoefficients);
  if (cinfo->next_scanline != 0) error(cinfo, JERR_BAD_STATE, cinfo->global_state);
  if (datalen > huffjpeg::kMaxPayload) error(cinfo, JERR_BAD_LENGTH);
  const auto byte = [](unsigned value) { return static_cast<JOCTET>(value); };
  compression_of(cinfo).file().send(
      cinfo, std::array{byte(0xFF), byte(marker), byte((datalen + 2) >> 8), byte(datalen + 2)});
}

void jpeg_write_m_byte(j_compress_ptr cinfo, int val) {
  compression_of(cinfo).file().send(cinfo, std::array{static_cast<JOCTET>(val)});
}

void jpeg_write_marker(j_compress_ptr cinfo, int marker, const JOCTET* dataptr,
                       unsigned int datalen) {
  jpeg_write_m_header(cinfo, marker, datalen);
  compression_of(cinfo).file().send(cinfo, {dataptr, datalen});
}

JDIMENSION huffjpeg::libjpeg::write_scanlines(j_compress_ptr cinfo, int bits, JSAMPARRAY scanlines,
                                              JDIMENSION num_lines) {
  require_bits(cinfo, bits, /*allows_lossless=*/true);
  if (!lacks_rows(cinfo, kTakingRows)) return 0;
  const JDIMENSION most = std::min(num_lines, cinfo->image_height - cinfo->next_scanline);
  JDIMENSION rows = 0;
  for (; rows < most && compression_of(cinfo).write_row(cinfo, scanlines[rows]); ++rows)
    ++cinfo->next_scanline;
  return rows;
}

JDIMENSION huffjpeg::libjpeg::write_raw_data(j_compress_ptr cinfo, int bits, JSAMPIMAGE data,
                                             JDIMENSION num_lines) {
  require_bits(cinfo, bits);
  if (!lacks_rows(cinfo, kTakingRawData)) return 0;
  const auto rows = static_cast<JDIMENSION>(DCTSIZE * cinfo->max_v_samp_factor);
  if (num_lines < rows) error(cinfo, JERR_BUFFER_SIZE);
  if (!compression_of(cinfo).write_raw_data(cinfo, data)) return 0;
  cinfo->next_scanline += rows;
  return rows;
}

void jpeg_finish_compress(j_compress_ptr cinfo) {
  require_state(cinfo, kTakingRows, kTakingRawData, kTakingCoefficients);
  if (cinfo->global_state != kTakingCoefficients && cinfo->next_scanline < cinfo->image_height)
    error(cinfo, JERR_TOO_LITTLE_DATA);
  compression_of(cinfo).finish(cinfo);
  cinfo->dest->term_destination(cinfo);
  jpeg_abort(common(cinfo));
}
