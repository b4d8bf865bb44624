#include "codec/libjpeg/effort.h"

#include <string_view>

#include "codec/encode/plan.h"

namespace huffjpeg::libjpeg {
namespace {

bool has_tables_of(j_compress_ptr cinfo, int quality) {
  return std::ranges::all_of(components_of(cinfo), [&](const jpeg_component_info& c) {
    dct::QuantTable steps = in_zigzag_order(quant_table_in(cinfo, c.quant_tbl_no));
    for (std::uint16_t& step : steps) step = std::min<std::uint16_t>(step, 255);
    return steps == dct::standard_quant_table(channel_of(c.component_index), quality);
  });
}

bool writes_its_tables(j_compress_ptr cinfo) {
  const auto is_unsent = [](const auto& tables, int slot) {
    return slot >= 0 && slot < std::ssize(tables) && tables[slot] != nullptr &&
           tables[slot]->sent_table == FALSE;
  };
  return std::ranges::all_of(components_of(cinfo), [&](const jpeg_component_info& c) {
    // Optimal codes always go into the file, so Java marks the others as sent.
    return is_unsent(cinfo->quant_tbl_ptrs, c.quant_tbl_no) &&
           (cinfo->optimize_coding != FALSE || (is_unsent(cinfo->dc_huff_tbl_ptrs, c.dc_tbl_no) &&
                                                is_unsent(cinfo->ac_huff_tbl_ptrs, c.ac_tbl_no)));
  });
}

}  // namespace

std::optional<Subsampling> usual_subsampling(j_compress_ptr cinfo) {
  if (cinfo->raw_data_in != FALSE || cinfo->smoothing_factor != 0) return std::nullopt;
  if (cinfo->in_color_space == JCS_GRAYSCALE) return Subsampling::s444;
  if (!rgb_layout_of(cinfo->in_color_space) || cinfo->jpeg_color_space != JCS_YCbCr)
    return std::nullopt;
  const jpeg_component_info* c = cinfo->comp_info;
  if (c[1].h_samp_factor * c[1].v_samp_factor * c[2].h_samp_factor * c[2].v_samp_factor != 1)
    return std::nullopt;
  if (c[0].h_samp_factor > 2 || c[0].v_samp_factor > c[0].h_samp_factor) return std::nullopt;
  return c[0].h_samp_factor == 1   ? Subsampling::s444
         : c[0].v_samp_factor == 1 ? Subsampling::s422
                                   : Subsampling::s420;
}

std::optional<EffortChoice> effort_for(j_compress_ptr cinfo) {
  const char* variable = std::getenv("HUFFJPEG_EFFORT");
  const std::string_view name = variable != nullptr ? variable : "";
  if (name != "balanced" && name != "best") return std::nullopt;
  const std::optional<Subsampling> subsampling = usual_subsampling(cinfo);
  if (!subsampling || cinfo->data_precision != 8 || !writes_its_tables(cinfo)) return std::nullopt;
  for (int quality = 100; quality >= 1; --quality) {
    if (has_tables_of(cinfo, quality))
      return EffortChoice{quality, name == "best" ? Effort::best : Effort::balanced, *subsampling};
  }
  return std::nullopt;
}

}  // namespace huffjpeg::libjpeg
