// The calls that move samples, for those of up to 8, 12 or 16 `bits`. A row of deep samples is
// passed as if it were bytes.
#pragma once

#include "codec/libjpeg/abi.h"

namespace huffjpeg::libjpeg {

JDIMENSION read_scanlines(j_decompress_ptr cinfo, int bits, JSAMPARRAY scanlines,
                          JDIMENSION max_lines);
JDIMENSION read_raw_data(j_decompress_ptr cinfo, int bits, JSAMPIMAGE data, JDIMENSION max_lines);
void crop_scanline(j_decompress_ptr cinfo, int bits, JDIMENSION* xoffset, JDIMENSION* width);
JDIMENSION skip_scanlines(j_decompress_ptr cinfo, int bits, JDIMENSION num_lines);

JDIMENSION write_scanlines(j_compress_ptr cinfo, int bits, JSAMPARRAY scanlines,
                           JDIMENSION num_lines);
JDIMENSION write_raw_data(j_compress_ptr cinfo, int bits, JSAMPIMAGE data, JDIMENSION num_lines);

}  // namespace huffjpeg::libjpeg
