// Between the core's strips, in zigzag order, and libjpeg's virtual arrays of blocks, in rows.
#pragma once

#include "codec/libjpeg/translation.h"

namespace huffjpeg::libjpeg {

// One for each component, not yet realized.
jvirt_barray_ptr* request_block_arrays(j_decompress_ptr cinfo);

void store_strip(j_decompress_ptr cinfo, const Frame& frame, int strip, const dct::Block* blocks,
                 jvirt_barray_ptr* arrays);
// Refuses coefficients that Huffman codes cannot carry.
void load_strip(j_compress_ptr cinfo, const Frame& frame, int strip, jvirt_barray_ptr* arrays,
                dct::Block* blocks);

}  // namespace huffjpeg::libjpeg
