#include "codec/libjpeg/block_arrays.h"

#include "dct/quantize.h"
#include "huffman/compiler.h"

namespace huffjpeg::libjpeg {
namespace {

// Whole MCUs.
JDIMENSION array_width(const jpeg_component_info& c) {
  return round_up<JDIMENSION>(c.width_in_blocks, c.h_samp_factor);
}

}  // namespace

jvirt_barray_ptr* request_block_arrays(j_decompress_ptr cinfo) {
  auto* arrays = allocate<jvirt_barray_ptr>(cinfo, JPOOL_IMAGE, MAX_COMPONENTS);
  for (const jpeg_component_info& c : components_of(cinfo)) {
    const auto rows = round_up<JDIMENSION>(c.height_in_blocks, c.v_samp_factor);
    arrays[c.component_index] = cinfo->mem->request_virt_barray(common(cinfo), JPOOL_IMAGE, TRUE,
                                                                array_width(c), rows, rows);
  }
  return arrays;
}

void store_strip(j_decompress_ptr cinfo, const Frame& frame, int strip, const dct::Block* blocks,
                 jvirt_barray_ptr* arrays) {
  for (int c = 0; c < frame.component_count(); ++c) {
    const Component& component = frame.components[c];
    JBLOCKARRAY rows = cinfo->mem->access_virt_barray(
        common(cinfo), arrays[c], strip * component.vertical, component.vertical, TRUE);
    const int width = std::min(frame.mcus_across * component.horizontal,
                               static_cast<int>(array_width(cinfo->comp_info[c])));
    for (int y = 0; y < component.vertical; ++y) {
      JBLOCKROW out = rows[y];
      for (const dct::Block& block : component.row(blocks, y).first(width)) {
        JCOEF* HWY_RESTRICT natural = *out++;
        HWY_UNROLL(64)
        for (int i = 0; i < dct::kBlockSize; ++i) natural[i] = block[dct::kZigzagIndex[i]];
      }
    }
  }
}

void load_strip(j_compress_ptr cinfo, const Frame& frame, int strip, jvirt_barray_ptr* arrays,
                dct::Block* blocks) {
  std::int16_t least = 0;
  std::int16_t most = 0;
  for (int c = 0; c < frame.component_count(); ++c) {
    const Component& component = frame.components[c];
    const int first = strip * component.vertical;
    const int count = std::min(component.vertical, component.blocks_down - first);
    JBLOCKARRAY rows =
        cinfo->mem->access_virt_barray(common(cinfo), arrays[c], first, count, FALSE);
    for (int y = 0; y < count; ++y) {
      JBLOCKROW in = rows[y];
      for (dct::Block& block : component.row(blocks, y).first(component.blocks_across)) {
        const JCOEF* HWY_RESTRICT natural = *in++;
        HWY_UNROLL(64)
        for (int k = 0; k < dct::kBlockSize; ++k) block[k] = natural[dct::kNaturalIndex[k]];
        for (int i = 0; i < dct::kBlockSize; ++i) {
          const std::int16_t ac = i == 0 ? std::int16_t{0} : natural[i];
          least = std::min(least, ac);
          most = std::max(most, ac);
        }
      }
    }
  }
  if (frame.coding == Coding::huffman && std::max(-least, +most) > dct::kMaxQuantized)
    error(cinfo, JERR_BAD_DCT_COEF);
  flatten_padding_blocks(frame, strip, blocks);
}

}  // namespace huffjpeg::libjpeg
