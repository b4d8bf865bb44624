#include "codec/libjpeg/segments.h"

#include <numeric>

#include "codec/markers/metadata.h"

namespace huffjpeg::libjpeg {
namespace {

constexpr int kAdobeMarker = marker::kApp0 + 14;
// The fixed parts of those two payloads, in bytes.
constexpr int kJfifHeader = 14;
constexpr int kAdobeHeader = 12;

template <class Number>
void trace_eight(j_decompress_ptr cinfo, J_MESSAGE_CODE code, const Number* n) {
  trace(cinfo, 2, code, n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7]);
}

void read_jfif(j_decompress_ptr cinfo, ByteSpan start, int size) {
  cinfo->saw_JFIF_marker = TRUE;
  cinfo->JFIF_major_version = start[5];
  cinfo->JFIF_minor_version = start[6];
  cinfo->density_unit = start[7];
  cinfo->X_density = static_cast<UINT16>(read16(&start[8]));
  cinfo->Y_density = static_cast<UINT16>(read16(&start[10]));
  if (start[5] != 1) warn(cinfo, JWRN_JFIF_MAJOR, start[5], start[6]);
  trace(cinfo, 1, JTRC_JFIF, start[5], start[6], cinfo->X_density, cinfo->Y_density, start[7]);
  if (start[12] != 0 || start[13] != 0) trace(cinfo, 1, JTRC_JFIF_THUMBNAIL, start[12], start[13]);
  if (size - kJfifHeader != 3 * start[12] * start[13])
    trace(cinfo, 1, JTRC_JFIF_BADTHUMBNAILSIZE, size - kJfifHeader);
}

void trace_thumbnail(j_decompress_ptr cinfo, int format, int size) {
  if (format == 0x10) return trace(cinfo, 1, JTRC_THUMB_JPEG, size);
  if (format == 0x11) return trace(cinfo, 1, JTRC_THUMB_PALETTE, size);
  if (format == 0x13) return trace(cinfo, 1, JTRC_THUMB_RGB, size);
  trace(cinfo, 1, JTRC_JFIF_EXTENSION, format, size);
}

}  // namespace

void begin_image(j_decompress_ptr cinfo) {
  reset_conditioning(cinfo);
  cinfo->restart_interval = 0;
  cinfo->jpeg_color_space = JCS_UNKNOWN;
  cinfo->CCIR601_sampling = cinfo->saw_JFIF_marker = cinfo->saw_Adobe_marker = FALSE;
  cinfo->JFIF_major_version = cinfo->JFIF_minor_version = 1;
  cinfo->density_unit = cinfo->Adobe_transform = 0;
  cinfo->X_density = cinfo->Y_density = 1;
}

void read_frame_header(j_decompress_ptr cinfo, int code, ByteSpan payload, bool is_second) {
  if (payload.size() < 6) error(cinfo, is_second ? JERR_SOF_DUPLICATE : JERR_BAD_LENGTH);
  const int height = read16(&payload[1]);
  const int width = read16(&payload[3]);
  const int count = payload[5];
  trace(cinfo, 1, JTRC_SOF, code, width, height, count);
  if (is_second) error(cinfo, JERR_SOF_DUPLICATE);
  cinfo->progressive_mode = (code & 3) == 2 ? TRUE : FALSE;
  session_of(cinfo)->is_lossless = code == marker::kSof3;
  cinfo->arith_code = (code & 8) != 0 ? TRUE : FALSE;
#if JPEG_LIB_VERSION >= 80
  cinfo->is_baseline = code == marker::kSof0 ? TRUE : FALSE;
#endif
  cinfo->data_precision = payload[0];
  cinfo->image_height = height;
  cinfo->image_width = width;
  cinfo->num_components = count;
  if (width == 0 || height == 0 || count == 0) error(cinfo, JERR_EMPTY_IMAGE);
  if (std::ssize(payload) != 6 + 3 * count) error(cinfo, JERR_BAD_LENGTH);

  cinfo->comp_info = allocate<jpeg_component_info>(cinfo, JPOOL_IMAGE, count);
  for (int i = 0; i < count; ++i) {
    const ByteSpan field = payload.subspan(6 + 3 * i, 3);
    jpeg_component_info& c = cinfo->comp_info[i];
    c.component_index = i;
    c.component_needed = TRUE;
    c.component_id = field[0];
    c.h_samp_factor = field[1] >> 4;
    c.v_samp_factor = field[1] & 15;
    c.quant_tbl_no = field[2];
    trace(cinfo, 1, JTRC_SOF_COMPONENT, c.component_id, c.h_samp_factor, c.v_samp_factor,
          c.quant_tbl_no);
  }
}

void read_scan_header(j_decompress_ptr cinfo, ByteSpan payload) {
  const int count = payload.empty() ? 0 : payload[0];
  trace(cinfo, 1, JTRC_SOS, count);
  if (std::ssize(payload) != 4 + 2 * count || count < 1 || count > MAX_COMPS_IN_SCAN)
    error(cinfo, JERR_BAD_LENGTH);
  cinfo->comps_in_scan = count;
  std::ranges::fill(cinfo->cur_comp_info, nullptr);
  for (int i = 0; i < count; ++i) {
    // Some writers repeat an id, so take the first match that this scan does not have yet.
    const int id = payload[1 + 2 * i];
    const auto all = components_of(cinfo);
    const auto found = std::ranges::find_if(all, [&](const jpeg_component_info& c) {
      return c.component_id == id && std::ranges::count(cinfo->cur_comp_info, &c) == 0;
    });
    if (found == all.end()) error(cinfo, JERR_BAD_COMPONENT_ID, id);
    cinfo->cur_comp_info[i] = &*found;
    found->dc_tbl_no = payload[2 + 2 * i] >> 4;
    found->ac_tbl_no = payload[2 + 2 * i] & 15;
    trace(cinfo, 1, JTRC_SOS_COMPONENT, id, found->dc_tbl_no, found->ac_tbl_no);
  }
  const ByteSpan field = payload.last(3);
  cinfo->Ss = field[0];
  cinfo->Se = field[1];
  cinfo->Ah = field[2] >> 4;
  cinfo->Al = field[2] & 15;
  trace(cinfo, 1, JTRC_SOS_PARAMS, cinfo->Ss, cinfo->Se, cinfo->Ah, cinfo->Al);
  ++cinfo->input_scan_number;
}

void read_quant_tables(j_decompress_ptr cinfo, ByteSpan payload) {
  while (!payload.empty()) {
    const int slot = payload[0] & 15;
    const bool wide = payload[0] >= 16;
    const std::size_t size = 1 + (wide ? 2 : 1) * DCTSIZE2;
    trace(cinfo, 1, JTRC_DQT, slot, payload[0] >> 4);
    if (slot >= NUM_QUANT_TBLS) error(cinfo, JERR_DQT_INDEX, slot);
    if (payload.size() < size) error(cinfo, JERR_BAD_LENGTH);
    JQUANT_TBL*& table = cinfo->quant_tbl_ptrs[slot];
    if (table == nullptr) table = jpeg_alloc_quant_table(common(cinfo));
    for (int k = 0; k < DCTSIZE2; ++k)
      table->quantval[dct::kNaturalIndex[k]] =
          static_cast<UINT16>(wide ? read16(&payload[1 + 2 * k]) : payload[1 + k]);
    for (int i = 0; i < DCTSIZE2 && cinfo->err->trace_level >= 2; i += 8)
      trace_eight(cinfo, JTRC_QUANTVALS, &table->quantval[i]);
    payload = payload.subspan(size);
  }
}

void read_huffman_tables(j_decompress_ptr cinfo, ByteSpan payload) {
  constexpr std::size_t kHeader = 1 + huffman::kMaxDhtLength;
  while (payload.size() >= kHeader) {
    const ByteSpan counts = payload.subspan(1, huffman::kMaxDhtLength);
    trace(cinfo, 1, JTRC_DHT, payload[0]);
    for (const int first : {0, 8}) trace_eight(cinfo, JTRC_HUFFBITS, &counts[first]);
    const std::size_t symbols = std::accumulate(counts.begin(), counts.end(), 0);
    if (symbols > 256 || kHeader + symbols > payload.size()) error(cinfo, JERR_BAD_HUFF_TABLE);
    const int slot = payload[0] & ~16;
    if (slot >= NUM_HUFF_TBLS) error(cinfo, JERR_DHT_INDEX, slot);
    JHUFF_TBL*& table = huffman_slot(cinfo, payload[0] >= 16, slot);
    if (table == nullptr) table = jpeg_alloc_huff_table(common(cinfo));
    *table = {};
    std::ranges::copy(counts, &table->bits[1]);
    std::ranges::copy(payload.subspan(kHeader, symbols), table->huffval);
    payload = payload.subspan(kHeader + symbols);
  }
  if (!payload.empty()) error(cinfo, JERR_BAD_LENGTH);
}

void read_conditioning(j_decompress_ptr cinfo, ByteSpan payload) {
  for (; payload.size() >= 2; payload = payload.subspan(2)) {
    const int index = payload[0];
    const UINT8 value = payload[1];
    trace(cinfo, 1, JTRC_DAC, index, value);
    if (index >= 2 * NUM_ARITH_TBLS) error(cinfo, JERR_DAC_INDEX, index);
    if (index >= NUM_ARITH_TBLS) {
      cinfo->arith_ac_K[index - NUM_ARITH_TBLS] = value;
      continue;
    }
    if ((value & 15) > value >> 4) error(cinfo, JERR_DAC_VALUE, value);
    cinfo->arith_dc_L[index] = value & 15;
    cinfo->arith_dc_U[index] = value >> 4;
  }
  if (!payload.empty()) error(cinfo, JERR_BAD_LENGTH);
}

void read_restart_interval(j_decompress_ptr cinfo, ByteSpan payload) {
  if (payload.size() != 2) error(cinfo, JERR_BAD_LENGTH);
  cinfo->restart_interval = read16(payload.data());
  trace(cinfo, 1, JTRC_DRI, cinfo->restart_interval);
}

unsigned telling_bytes_of(int code) {
  return code == marker::kApp0 ? kJfifHeader : code == kAdobeMarker ? kAdobeHeader : 0;
}

void examine_attachment(j_decompress_ptr cinfo, int code, ByteSpan start, int size) {
  const SegmentKind kind = kind_of(code, start);
  if (kind == SegmentKind::jfif) return read_jfif(cinfo, start, size);
  if (kind == SegmentKind::jfxx && start.size() > 5) return trace_thumbnail(cinfo, start[5], size);
  if (kind == SegmentKind::adobe) {
    cinfo->saw_Adobe_marker = TRUE;
    cinfo->Adobe_transform = static_cast<UINT8>(adobe_transform(start));
    return trace(cinfo, 1, JTRC_ADOBE, read16(&start[5]), read16(&start[7]), read16(&start[9]),
                 cinfo->Adobe_transform);
  }
  if (telling_bytes_of(code) != 0)
    return trace(cinfo, 1, code == kAdobeMarker ? JTRC_APP14 : JTRC_APP0, size);
  trace(cinfo, 1, JTRC_MISC_MARKER, code, size);
}

J_COLOR_SPACE guess_color_space(j_decompress_ptr cinfo) {
  const int count = cinfo->num_components;
  if (count != 3 && count != 4) return count == 1 ? JCS_GRAYSCALE : JCS_UNKNOWN;
  if (count == 3 && cinfo->saw_JFIF_marker != FALSE) return JCS_YCbCr;
  if (cinfo->saw_Adobe_marker != FALSE && cinfo->Adobe_transform != 0) {
    if (cinfo->Adobe_transform != count - 2) warn(cinfo, JWRN_ADOBE_XFORM, cinfo->Adobe_transform);
    return count == 3 ? JCS_YCbCr : JCS_YCCK;
  }
  if (count == 4) return JCS_CMYK;
  const jpeg_component_info* c = cinfo->comp_info;
  const std::array ids{c[0].component_id, c[1].component_id, c[2].component_id};
  if (cinfo->saw_Adobe_marker != FALSE || ids == std::array<int, 3>{'R', 'G', 'B'}) return JCS_RGB;
  if (ids != std::array{1, 2, 3}) trace(cinfo, 1, JTRC_UNKNOWN_IDS, ids[0], ids[1], ids[2]);
  return is_lossless(cinfo) ? JCS_RGB : JCS_YCbCr;
}

}  // namespace huffjpeg::libjpeg
