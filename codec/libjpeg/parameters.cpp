// libjpeg's calls that fill in the parameters of a compression.
#include <array>
#include <utility>

#include "codec/libjpeg/script.h"
#include "dct/quantize.h"

using namespace huffjpeg;
using namespace huffjpeg::libjpeg;

namespace {

void add_example_table(j_compress_ptr cinfo, int slot, int percent, boolean force_baseline) {
  const dct::QuantTable example =
      dct::example_quant_table(slot == 0 ? dct::Channel::luma : dct::Channel::chroma);
  std::array<unsigned, DCTSIZE2> steps{};
  for (int k = 0; k < DCTSIZE2; ++k) steps[dct::kNaturalIndex[k]] = example[k];
  jpeg_add_quant_table(cinfo, slot, steps.data(), percent, force_baseline);
}

}  // namespace

// ---- Quantization tables ----

void jpeg_add_quant_table(j_compress_ptr cinfo, int which_tbl, const unsigned int* basic_table,
                          int scale_factor, boolean force_baseline) {
  require_state(cinfo, kCompressorIdle);
  if (which_tbl < 0 || which_tbl >= NUM_QUANT_TBLS) error(cinfo, JERR_DQT_INDEX, which_tbl);
  JQUANT_TBL*& table = cinfo->quant_tbl_ptrs[which_tbl];
  if (table == nullptr) table = jpeg_alloc_quant_table(common(cinfo));
  for (int i = 0; i < DCTSIZE2; ++i)
    table->quantval[i] =
        dct::scaled_step(basic_table[i], scale_factor, force_baseline != FALSE ? 255 : 32767);
  table->sent_table = FALSE;
}

int jpeg_quality_scaling(int quality) { return dct::quality_percent(std::clamp(quality, 1, 100)); }

void jpeg_set_linear_quality(j_compress_ptr cinfo, int scale_factor, boolean force_baseline) {
  for (const int slot : {0, 1}) add_example_table(cinfo, slot, scale_factor, force_baseline);
}

void jpeg_set_quality(j_compress_ptr cinfo, int quality, boolean force_baseline) {
  jpeg_set_linear_quality(cinfo, jpeg_quality_scaling(quality), force_baseline);
}

#if JPEG_LIB_VERSION >= 70
void jpeg_default_qtables(j_compress_ptr cinfo, boolean force_baseline) {
  for (const int slot : {0, 1})
    add_example_table(cinfo, slot, cinfo->q_scale_factor[slot], force_baseline);
}

// As in libjpeg-turbo, a compression does not scale.
void jpeg_calc_jpeg_dimensions(j_compress_ptr cinfo) {
  cinfo->jpeg_width = cinfo->image_width;
  cinfo->jpeg_height = cinfo->image_height;
  cinfo->min_DCT_h_scaled_size = cinfo->min_DCT_v_scaled_size = DCTSIZE;
}
#endif

void jpeg_suppress_tables(j_compress_ptr cinfo, boolean suppress) {
  const auto mark = [&](auto& tables) {
    for (auto* table : tables) {
      if (table != nullptr) table->sent_table = suppress;
    }
  };
  mark(cinfo->quant_tbl_ptrs);
  mark(cinfo->dc_huff_tbl_ptrs);
  mark(cinfo->ac_huff_tbl_ptrs);
}

// ---- Color spaces ----

void jpeg_set_colorspace(j_compress_ptr cinfo, J_COLOR_SPACE colorspace) {
  require_state(cinfo, kCompressorIdle);
  cinfo->jpeg_color_space = colorspace;
  if (colorspace > JCS_YCCK) error(cinfo, JERR_BAD_J_COLORSPACE);
  cinfo->write_JFIF_header = colorspace == JCS_GRAYSCALE || colorspace == JCS_YCbCr ? TRUE : FALSE;
  cinfo->write_Adobe_marker =
      cinfo->write_JFIF_header == FALSE && colorspace != JCS_UNKNOWN ? TRUE : FALSE;
  cinfo->num_components = channels_in(colorspace, cinfo->input_components);
  if (cinfo->num_components < 1 || cinfo->num_components > MAX_COMPONENTS)
    error(cinfo, JERR_COMPONENT_COUNT, cinfo->num_components, MAX_COMPONENTS);

  const bool has_chroma = colorspace == JCS_YCbCr || colorspace == JCS_YCCK;
  const char* letters = colorspace == JCS_RGB ? "RGB" : colorspace == JCS_CMYK ? "CMYK" : nullptr;
  for (int i = 0; i < cinfo->num_components; ++i) {
    jpeg_component_info& c = cinfo->comp_info[i];
    const bool is_chroma = has_chroma && (i == 1 || i == 2);
    c.component_id = letters != nullptr ? letters[i] : colorspace == JCS_UNKNOWN ? i : i + 1;
    c.h_samp_factor = c.v_samp_factor = has_chroma && !is_chroma ? 2 : 1;
    c.quant_tbl_no = c.dc_tbl_no = c.ac_tbl_no = is_chroma ? 1 : 0;
  }
}

void jpeg_default_colorspace(j_compress_ptr cinfo) {
  const J_COLOR_SPACE space = !rgb_layout_of(cinfo->in_color_space) ? cinfo->in_color_space
                              : is_lossless(cinfo)                  ? JCS_RGB
                                                                    : JCS_YCbCr;
  if (space > JCS_YCCK) error(cinfo, JERR_BAD_IN_COLORSPACE);
  jpeg_set_colorspace(cinfo, space);
}

// ---- All at once ----

void jpeg_set_defaults(j_compress_ptr cinfo) {
  require_state(cinfo, kCompressorIdle);
  if (cinfo->comp_info == nullptr)
    cinfo->comp_info = allocate<jpeg_component_info>(cinfo, JPOOL_PERMANENT, MAX_COMPONENTS);
#if JPEG_LIB_VERSION >= 70
  cinfo->scale_num = cinfo->scale_denom = 1;
  cinfo->do_fancy_downsampling = TRUE;
#endif
  if (!kHasDeepCalls) cinfo->data_precision = 8;
  session_of(cinfo)->is_lossless = false;
  jpeg_set_quality(cinfo, 75, TRUE);
  add_standard_huffman_tables(cinfo);
  reset_conditioning(cinfo);
  cinfo->scan_info = nullptr;
  cinfo->num_scans = cinfo->smoothing_factor = cinfo->restart_in_rows = 0;
  cinfo->raw_data_in = cinfo->arith_code = cinfo->optimize_coding = cinfo->CCIR601_sampling = FALSE;
  if (cinfo->data_precision == 12) cinfo->optimize_coding = TRUE;
  cinfo->dct_method = JDCT_DEFAULT;
  cinfo->restart_interval = 0;
  cinfo->JFIF_major_version = cinfo->JFIF_minor_version = 1;
  cinfo->density_unit = 0;
  cinfo->X_density = cinfo->Y_density = 1;
  jpeg_default_colorspace(cinfo);
}

void jpeg_simple_progression(j_compress_ptr cinfo) {
  require_state(cinfo, kCompressorIdle);
  if (std::exchange(session_of(cinfo)->is_lossless, false)) jpeg_default_colorspace(cinfo);
  if (cinfo->num_components > MAX_COMPONENTS)
    error(cinfo, JERR_COMPONENT_COUNT, cinfo->num_components, MAX_COMPONENTS);
  if (cinfo->script_space == nullptr) {
    cinfo->script_space = allocate<jpeg_scan_info>(cinfo, JPOOL_PERMANENT, kLongestSimpleScript);
    cinfo->script_space_size = kLongestSimpleScript;
  }
  cinfo->scan_info = cinfo->script_space;
  cinfo->num_scans = write_simple_script(cinfo, cinfo->script_space);
}

void jpeg_copy_critical_parameters(j_decompress_ptr srcinfo, j_compress_ptr dstinfo) {
  require_state(dstinfo, kCompressorIdle);
  if (is_lossless(srcinfo)) error(dstinfo, JERR_NOTIMPL);
  dstinfo->image_width = srcinfo->image_width;
  dstinfo->image_height = srcinfo->image_height;
  dstinfo->input_components = srcinfo->num_components;
  dstinfo->in_color_space = srcinfo->jpeg_color_space;
#if JPEG_LIB_VERSION >= 70
  jpeg_calc_jpeg_dimensions(dstinfo);
#endif
  jpeg_set_defaults(dstinfo);
  jpeg_set_colorspace(dstinfo, srcinfo->jpeg_color_space);
  dstinfo->data_precision = srcinfo->data_precision;
  dstinfo->CCIR601_sampling = srcinfo->CCIR601_sampling;
  for (int slot = 0; slot < NUM_QUANT_TBLS; ++slot) {
    if (srcinfo->quant_tbl_ptrs[slot] == nullptr) continue;
    JQUANT_TBL*& table = dstinfo->quant_tbl_ptrs[slot];
    if (table == nullptr) table = jpeg_alloc_quant_table(common(dstinfo));
    *table = *srcinfo->quant_tbl_ptrs[slot];
    table->sent_table = FALSE;
  }
  dstinfo->num_components = srcinfo->num_components;
  if (dstinfo->num_components < 1 || dstinfo->num_components > MAX_COMPONENTS)
    error(dstinfo, JERR_COMPONENT_COUNT, dstinfo->num_components, MAX_COMPONENTS);
  for (int i = 0; i < dstinfo->num_components; ++i) {
    const jpeg_component_info& from = srcinfo->comp_info[i];
    jpeg_component_info& to = dstinfo->comp_info[i];
    to.component_id = from.component_id;
    to.h_samp_factor = from.h_samp_factor;
    to.v_samp_factor = from.v_samp_factor;
    const int slot = to.quant_tbl_no = from.quant_tbl_no;
    if (slot >= NUM_QUANT_TBLS || srcinfo->quant_tbl_ptrs[slot] == nullptr)
      error(dstinfo, JERR_NO_QUANT_TABLE, slot);
    // The file may have put another table in the slot since this component's first scan.
    if (from.quant_table != nullptr &&
        !std::ranges::equal(from.quant_table->quantval, srcinfo->quant_tbl_ptrs[slot]->quantval))
      error(dstinfo, JERR_MISMATCHED_QUANT_TABLE, slot);
  }
  if (srcinfo->saw_JFIF_marker == FALSE) return;
  if (srcinfo->JFIF_major_version == 1) dstinfo->JFIF_minor_version = srcinfo->JFIF_minor_version;
  dstinfo->density_unit = srcinfo->density_unit;
  dstinfo->X_density = srcinfo->X_density;
  dstinfo->Y_density = srcinfo->Y_density;
}
