// The names by which applications know those calls, and what else libjpeg-turbo 3 added.
#include "codec/libjpeg/row_calls.h"

#include "codec/libjpeg/translation.h"

using namespace huffjpeg::libjpeg;

JDIMENSION jpeg_read_scanlines(j_decompress_ptr cinfo, JSAMPARRAY scanlines, JDIMENSION max_lines) {
  return read_scanlines(cinfo, 8, scanlines, max_lines);
}

JDIMENSION jpeg_read_raw_data(j_decompress_ptr cinfo, JSAMPIMAGE data, JDIMENSION max_lines) {
  return read_raw_data(cinfo, 8, data, max_lines);
}

void jpeg_crop_scanline(j_decompress_ptr cinfo, JDIMENSION* xoffset, JDIMENSION* width) {
  crop_scanline(cinfo, 8, xoffset, width);
}

JDIMENSION jpeg_skip_scanlines(j_decompress_ptr cinfo, JDIMENSION num_lines) {
  return skip_scanlines(cinfo, 8, num_lines);
}

JDIMENSION jpeg_write_scanlines(j_compress_ptr cinfo, JSAMPARRAY scanlines, JDIMENSION num_lines) {
  return write_scanlines(cinfo, 8, scanlines, num_lines);
}

JDIMENSION jpeg_write_raw_data(j_compress_ptr cinfo, JSAMPIMAGE data, JDIMENSION num_lines) {
  return write_raw_data(cinfo, 8, data, num_lines);
}

#if HUFFJPEG_DEEP_CALLS
#pragma GCC visibility push(default)
extern "C" {

JDIMENSION jpeg12_read_scanlines(j_decompress_ptr cinfo, short** scanlines, JDIMENSION max_lines) {
  return read_scanlines(cinfo, 12, reinterpret_cast<JSAMPARRAY>(scanlines), max_lines);
}

JDIMENSION jpeg12_read_raw_data(j_decompress_ptr cinfo, short*** data, JDIMENSION max_lines) {
  return read_raw_data(cinfo, 12, reinterpret_cast<JSAMPIMAGE>(data), max_lines);
}

void jpeg12_crop_scanline(j_decompress_ptr cinfo, JDIMENSION* xoffset, JDIMENSION* width) {
  crop_scanline(cinfo, 12, xoffset, width);
}

JDIMENSION jpeg12_skip_scanlines(j_decompress_ptr cinfo, JDIMENSION num_lines) {
  return skip_scanlines(cinfo, 12, num_lines);
}

JDIMENSION jpeg12_write_scanlines(j_compress_ptr cinfo, short** scanlines, JDIMENSION num_lines) {
  return write_scanlines(cinfo, 12, reinterpret_cast<JSAMPARRAY>(scanlines), num_lines);
}

JDIMENSION jpeg12_write_raw_data(j_compress_ptr cinfo, short*** data, JDIMENSION num_lines) {
  return write_raw_data(cinfo, 12, reinterpret_cast<JSAMPIMAGE>(data), num_lines);
}

JDIMENSION jpeg16_read_scanlines(j_decompress_ptr cinfo, unsigned short** scanlines,
                                 JDIMENSION max_lines) {
  return read_scanlines(cinfo, 16, reinterpret_cast<JSAMPARRAY>(scanlines), max_lines);
}

JDIMENSION jpeg16_write_scanlines(j_compress_ptr cinfo, unsigned short** scanlines,
                                  JDIMENSION num_lines) {
  return write_scanlines(cinfo, 16, reinterpret_cast<JSAMPARRAY>(scanlines), num_lines);
}

void jpeg_enable_lossless(j_compress_ptr cinfo, int predictor_selection_value,
                          int point_transform) {
  require_state(cinfo, kCompressorIdle);
  session_of(cinfo)->is_lossless = true;
  cinfo->Ss = predictor_selection_value;
  cinfo->Se = cinfo->Ah = 0;
  cinfo->Al = point_transform;
  require_lossless_scan(cinfo);
}
}
#pragma GCC visibility pop
#endif
