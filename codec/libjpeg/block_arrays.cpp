#include "codec/libjpeg/block_arrays.h"

#include "huffman/compiler.h"

namespace huffjpeg::libjpeg {
namespace {

// Whole MCUs.
JDIMENSION array_width(const jpeg_component_info& c) {
  return round_up<JDIMENSION>(c.width_in_blocks, c.h_samp_factor);
}

bool has_small_ac(const JCOEF* block, std::uint16_t most) {
  const auto is_large = [&](JCOEF value) {
    return static_cast<std::uint16_t>(value + most) > static_cast<std::uint16_t>(2 * most);
  };
  std::int16_t large = 0;  // over all 64, which makes vector code
  for (int i = 0; i < dct::kBlockSize; ++i)
    large = static_cast<std::int16_t>(large + (is_large(block[i]) ? 1 : 0));
  return large == (is_large(block[0]) ? 1 : 0);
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
        dct::Block natural;  // cannot alias the strip
        HWY_UNROLL(64)
        for (int i = 0; i < dct::kBlockSize; ++i) natural[i] = block[dct::kZigzagIndex[i]];
        std::ranges::copy(natural, *out++);
      }
    }
  }
}

void ArrayStrips::open(j_compress_ptr cinfo, const Frame& frame, jvirt_barray_ptr* arrays) {
  frame_ = &frame;
  is_in_range_ = true;
  for (int c = 0; c < frame.component_count(); ++c) {
    rows_[c] = allocate<JBLOCKROW>(cinfo, JPOOL_IMAGE, frame.components[c].blocks_down);
    for (int y = 0; y < frame.components[c].blocks_down; ++y)
      rows_[c][y] = *cinfo->mem->access_virt_barray(common(cinfo), arrays[c], y, 1, FALSE);
  }
}

const dct::Block* ArrayStrips::load(int strip, const Scan& scan, dct::Block* blocks) {
  const bool has_limit = frame_->coding == Coding::huffman;
  const auto most = static_cast<std::uint16_t>((4 << frame_->precision) - 1);  // T.81 F.1.2.2.1
  for (int c = 0; c < frame_->component_count(); ++c) {
    if (!scan.members.empty() && std::ranges::count(scan.members, c, &Scan::Member::component) == 0)
      continue;
    const Component& component = frame_->components[c];
    const int first = strip * component.vertical;
    for (int y = 0; y < std::min(component.vertical, component.blocks_down - first); ++y) {
      JBLOCKROW in = rows_[c][first + y];
      for (dct::Block& block : component.row(blocks, y).first(component.blocks_across)) {
        const JCOEF* natural = *in++;
        block[0] = natural[0];
        if (scan.last == 0) continue;
        dct::Block ordered;  // cannot alias the array
        HWY_UNROLL(64)
        for (int k = 0; k < dct::kBlockSize; ++k) ordered[k] = natural[dct::kNaturalIndex[k]];
        block = ordered;
        if (!has_limit || has_small_ac(natural, most)) continue;
        is_in_range_ = false;
        block = {};
      }
    }
  }
  flatten_padding_blocks(*frame_, strip, blocks);
  return blocks;
}

void ArrayStrips::check_range(j_compress_ptr cinfo) const {
  if (!is_in_range_) error(cinfo, JERR_BAD_DCT_COEF);
}

}  // namespace huffjpeg::libjpeg
