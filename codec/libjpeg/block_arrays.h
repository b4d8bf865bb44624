// Between the core's strips, in zigzag order, and libjpeg's virtual arrays of blocks, in rows.
#pragma once

#include "codec/libjpeg/translation.h"

namespace huffjpeg::libjpeg {

// One for each component, not yet realized.
jvirt_barray_ptr* request_block_arrays(j_decompress_ptr cinfo);

void store_strip(j_decompress_ptr cinfo, const Frame& frame, int strip, const dct::Block* blocks,
                 jvirt_barray_ptr* arrays);

// The application's arrays, as a StripSource.
class ArrayStrips {
 public:
  // Finds all the rows, so that the core need not call the memory manager.
  void open(j_compress_ptr cinfo, const Frame& frame, jvirt_barray_ptr* arrays);
  // Loads only what the scan needs; or if that has no members, all.
  const dct::Block* load(int strip, const Scan& scan, dct::Block* blocks);
  // Refuses the coefficients so far, if Huffman codes cannot carry them.
  void check_range(j_compress_ptr cinfo) const;

 private:
  const Frame* frame_ = nullptr;
  std::array<JBLOCKROW*, kMaxComponents> rows_{};
  bool is_in_range_ = true;
};

}  // namespace huffjpeg::libjpeg
