// Between libjpeg's structs and the core's values, for both directions.
//
// The core takes a lone component's sampling factors for 1, as they mean nothing in the file.
// libjpeg does not, so one of its "iMCU rows" is then as many strips as the vertical factor says.
#pragma once

#include <array>
#include <optional>

#include "codec/frame/scan.h"
#include "codec/libjpeg/abi.h"
#include "codec/markers/marker.h"

namespace huffjpeg::libjpeg {

template <class Cinfo>
std::span<jpeg_component_info> components_of(Cinfo* cinfo) {
  return {cinfo->comp_info, static_cast<std::size_t>(cinfo->num_components)};
}

template <class Cinfo>
int strips_in_imcu_row(Cinfo* cinfo) {
  return cinfo->num_components == 1 ? cinfo->max_v_samp_factor : 1;
}

// The side of a block after scaling. Later versions of the interface have two numbers for it.
#if JPEG_LIB_VERSION >= 70
inline int block_size_of(const jpeg_component_info& component) {
  return component.DCT_h_scaled_size;
}
inline int eighths_of(j_decompress_ptr cinfo) { return cinfo->min_DCT_h_scaled_size; }
inline void set_block_size(jpeg_component_info& component, int size) {
  component.DCT_h_scaled_size = component.DCT_v_scaled_size = size;
}
inline void set_eighths(j_decompress_ptr cinfo, int size) {
  cinfo->min_DCT_h_scaled_size = cinfo->min_DCT_v_scaled_size = size;
}
#else
inline int block_size_of(const jpeg_component_info& component) { return component.DCT_scaled_size; }
inline int eighths_of(j_decompress_ptr cinfo) { return cinfo->min_DCT_scaled_size; }
inline void set_block_size(jpeg_component_info& component, int size) {
  component.DCT_scaled_size = size;
}
inline void set_eighths(j_decompress_ptr cinfo, int size) { cinfo->min_DCT_scaled_size = size; }
#endif

// ---- Frames and scans ----

// Checks the sampling factors, and fills in all that follows from them and the size.
template <class Cinfo>
void lay_out_components(Cinfo* cinfo, JDIMENSION width, JDIMENSION height) {
  const int bits = cinfo->data_precision;
  if (is_lossless(cinfo) ? bits < 2 || bits > 16 : bits != 8 && !(kHasDeepCalls && bits == 12))
    error(cinfo, JERR_BAD_PRECISION, bits);
  if (cinfo->num_components > MAX_COMPONENTS)
    error(cinfo, JERR_COMPONENT_COUNT, cinfo->num_components, MAX_COMPONENTS);
  cinfo->max_h_samp_factor = cinfo->max_v_samp_factor = 1;
  for (const jpeg_component_info& c : components_of(cinfo)) {
    if (std::min(c.h_samp_factor, c.v_samp_factor) < 1 ||
        std::max(c.h_samp_factor, c.v_samp_factor) > MAX_SAMP_FACTOR)
      error(cinfo, JERR_BAD_SAMPLING);
    cinfo->max_h_samp_factor = std::max(cinfo->max_h_samp_factor, c.h_samp_factor);
    cinfo->max_v_samp_factor = std::max(cinfo->max_v_samp_factor, c.v_samp_factor);
  }
  for (jpeg_component_info& c : components_of(cinfo)) {
    c.component_index = static_cast<int>(&c - cinfo->comp_info);
    set_block_size(c, DCTSIZE);
    c.downsampled_width = divide_up<JDIMENSION>(width * c.h_samp_factor, cinfo->max_h_samp_factor);
    c.downsampled_height =
        divide_up<JDIMENSION>(height * c.v_samp_factor, cinfo->max_v_samp_factor);
    c.width_in_blocks = divide_up<JDIMENSION>(c.downsampled_width, DCTSIZE);
    c.height_in_blocks = divide_up<JDIMENSION>(c.downsampled_height, DCTSIZE);
  }
  cinfo->total_iMCU_rows = divide_up<JDIMENSION>(height, DCTSIZE * cinfo->max_v_samp_factor);
}

template <class Cinfo>
void require_whole_ratio(Cinfo* cinfo, const jpeg_component_info& component) {
  if (cinfo->max_h_samp_factor % component.h_samp_factor != 0 ||
      cinfo->max_v_samp_factor % component.v_samp_factor != 0)
    error(cinfo, JERR_FRACT_SAMPLE_NOTIMPL);
}

// Without its quantization tables or color space, and not laid out.
template <class Cinfo>
Frame frame_of(Cinfo* cinfo, JDIMENSION width, JDIMENSION height) {
  if (cinfo->num_components > kMaxComponents)
    error(cinfo, JERR_COMPONENT_COUNT, cinfo->num_components, kMaxComponents);
  Frame frame{
      .width = static_cast<int>(width),
      .height = static_cast<int>(height),
      .process = cinfo->progressive_mode != FALSE ? Process::progressive : Process::baseline,
      .precision = cinfo->data_precision,
      .coding = cinfo->arith_code != FALSE ? Coding::arithmetic : Coding::huffman};
  if (is_lossless(cinfo)) frame.process = Process::lossless;
  for (const jpeg_component_info& c : components_of(cinfo))
    frame.components.push_back({c.component_id, c.h_samp_factor, c.v_samp_factor, c.quant_tbl_no});
  return frame;
}

template <class Parameters>
bool is_lossless_scan(const Parameters& scan, int precision) {
  return scan.Ss >= 1 && scan.Ss <= 7 && scan.Se == 0 && scan.Ah == 0 && scan.Al >= 0 &&
         scan.Al < precision;
}

template <class Cinfo>
void require_lossless_scan(Cinfo* cinfo) {
  if (!is_lossless_scan(*cinfo, cinfo->data_precision))
    error(cinfo, JERR_BAD_PROGRESSION, cinfo->Ss, cinfo->Se, cinfo->Ah, cinfo->Al);
}

// T.81 H.1.1: a lossless scan restarts only between rows.
template <class Cinfo>
void require_whole_rows(Cinfo* cinfo) {
  if (!is_lossless(cinfo) || cinfo->restart_interval % cinfo->MCUs_per_row == 0) return;
#ifdef MAXJ12SAMPLE
  error(cinfo, JERR_BAD_RESTART, cinfo->restart_interval, cinfo->MCUs_per_row);
#else
  error(cinfo, JERR_NOTIMPL);
#endif
}

// The scan that `cinfo` stands at, without its restart interval. Fills in the fields about its
// MCUs.
template <class Cinfo>
Scan lay_out_scan(Cinfo* cinfo, const Frame& frame) {
  Scan scan;
  if (cinfo->progressive_mode != FALSE)
    scan = {.first = cinfo->Ss, .last = cinfo->Se, .previous_bit = cinfo->Ah, .low_bit = cinfo->Al};
  const bool is_alone = cinfo->comps_in_scan == 1;
  cinfo->MCUs_per_row = is_alone ? cinfo->cur_comp_info[0]->width_in_blocks : frame.mcus_across;
  cinfo->MCU_rows_in_scan = is_alone ? cinfo->cur_comp_info[0]->height_in_blocks : frame.strips;
  if (is_lossless(cinfo)) {  // each sample counts as a block
    require_lossless_scan(cinfo);
    scan = {.predictor = cinfo->Ss, .point_transform = cinfo->Al};
    const jpeg_component_info& first = *cinfo->cur_comp_info[0];
    cinfo->MCUs_per_row =
        is_alone ? first.downsampled_width : divide_up(frame.width, frame.max_horizontal);
    cinfo->MCU_rows_in_scan =
        is_alone ? first.downsampled_height : divide_up(frame.height, frame.max_vertical);
  }
  cinfo->blocks_in_MCU = 0;
  for (int member = 0; member < cinfo->comps_in_scan; ++member) {
    jpeg_component_info& c = *cinfo->cur_comp_info[member];
    scan.members.push_back({c.component_index, c.dc_tbl_no, c.ac_tbl_no});
    c.MCU_width = is_alone ? 1 : c.h_samp_factor;
    c.MCU_height = is_alone ? 1 : c.v_samp_factor;
    c.MCU_blocks = c.MCU_width * c.MCU_height;
    c.MCU_sample_width = c.MCU_width * block_size_of(c);
    c.last_col_width = static_cast<int>(c.width_in_blocks - 1) % c.MCU_width + 1;
    c.last_row_height = static_cast<int>(c.height_in_blocks - 1) % c.v_samp_factor + 1;
    if (cinfo->blocks_in_MCU + c.MCU_blocks > kMaxBlocksInMcu) error(cinfo, JERR_BAD_MCU_SIZE);
    for (int i = 0; i < c.MCU_blocks; ++i) cinfo->MCU_membership[cinfo->blocks_in_MCU++] = member;
  }
  return scan;
}

// ---- Tables ----

template <class Cinfo>
JQUANT_TBL& quant_table_in(Cinfo* cinfo, int slot) {
  if (slot < 0 || slot >= NUM_QUANT_TBLS || cinfo->quant_tbl_ptrs[slot] == nullptr)
    error(cinfo, JERR_NO_QUANT_TABLE, slot);
  return *cinfo->quant_tbl_ptrs[slot];
}

dct::QuantTable in_zigzag_order(const JQUANT_TBL& table);

template <class Cinfo>
JHUFF_TBL*& huffman_slot(Cinfo* cinfo, bool ac, int slot) {
  return (ac ? cinfo->ac_huff_tbl_ptrs : cinfo->dc_huff_tbl_ptrs)[slot];
}

// Puts the tables of T.81 K.3 in those of slots 0 and 1 that are empty.
template <class Cinfo>
void add_standard_huffman_tables(Cinfo* cinfo) {
  for (int i = 0; i < 4; ++i) {
    JHUFF_TBL*& place = huffman_slot(cinfo, i % 2 == 1, i / 2);
    if (place != nullptr) continue;
    place = jpeg_alloc_huff_table(common(cinfo));
    in_core(cinfo, [&] {
      const huffman::DhtTable& table = standard_table_in(i % 2 == 1, i / 2);
      std::ranges::copy(table.counts, &place->bits[1]);
      std::ranges::copy(table.symbols, place->huffval);
    });
  }
}

// The core's copies of a `cinfo`'s Huffman tables.
class HuffmanTables {
 public:
  // Copies the one in a slot, or reports why it cannot be used.
  template <class Cinfo>
  const huffman::DhtTable& take(Cinfo* cinfo, bool ac, int slot) {
    if (slot < 0 || slot >= NUM_HUFF_TBLS || huffman_slot(cinfo, ac, slot) == nullptr)
      error(cinfo, JERR_NO_HUFF_TABLE, slot);
    return take(common(cinfo), *huffman_slot(cinfo, ac, slot), ac, slot,
                is_lossless(cinfo) ? 16 : 15);
  }
  const huffman::DhtTable& in(bool ac, int slot) const { return tables_[ac ? 1 : 0][slot]; }

  template <class Cinfo>
  ScanCodes codes_for(Cinfo* cinfo, const Scan& scan) {
    ScanCodes codes;
    for (const auto& [component, dc, ac] : scan.members) {
      if (cinfo->arith_code == FALSE) {
        codes.push_back({scan.uses_dc_table() ? &take(cinfo, false, dc) : nullptr,
                         scan.uses_ac_table() ? &take(cinfo, true, ac) : nullptr});
        continue;
      }
      for (const int slot : {dc, ac}) {
        if (slot < 0 || slot >= NUM_ARITH_TBLS)
          error(cinfo, JERR_BAD_COMPONENT_ID, cinfo->comp_info[component].component_id);
      }
      codes.push_back({.conditioning = {cinfo->arith_dc_L[dc] & 15, cinfo->arith_dc_U[dc] & 15,
                                        cinfo->arith_ac_K[ac]}});
    }
    return codes;
  }

 private:
  const huffman::DhtTable& take(j_common_ptr cinfo, const JHUFF_TBL& from, bool ac, int slot,
                                int largest_size);

  std::array<std::array<huffman::DhtTable, NUM_HUFF_TBLS>, 2> tables_;
};

template <class Cinfo>
void reset_conditioning(Cinfo* cinfo) {
  constexpr Conditioning kUsual;
  std::ranges::fill(cinfo->arith_dc_L, UINT8{kUsual.dc_lower});
  std::ranges::fill(cinfo->arith_dc_U, UINT8{kUsual.dc_upper});
  std::ranges::fill(cinfo->arith_ac_K, UINT8{kUsual.last_low_position});
}

// ---- Pixels ----

// One of the orders of red, green and blue.
struct RgbLayout {
  PixelFormat format;
  // 1 if alpha or padding comes first. A row of ARGB, read from its second byte, is a row of RGBA.
  int offset = 0;
};
std::optional<RgbLayout> rgb_layout_of(J_COLOR_SPACE space);

// How many channels this color space has; `otherwise` for JCS_UNKNOWN, which may have any number.
int channels_in(J_COLOR_SPACE space, int otherwise);

// Whether a file can be in this color space with so many components.
inline bool fits(J_COLOR_SPACE space, int components) {
  return space > JCS_YCCK || channels_in(space, components) == components;
}

}  // namespace huffjpeg::libjpeg
