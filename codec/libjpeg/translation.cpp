#include "codec/libjpeg/translation.h"

namespace huffjpeg::libjpeg {

dct::QuantTable in_zigzag_order(const JQUANT_TBL& table) {
  dct::QuantTable steps{};
  for (int k = 0; k < dct::kBlockSize; ++k) steps[k] = table.quantval[dct::kNaturalIndex[k]];
  return steps;
}

const huffman::DhtTable& HuffmanTables::take(j_common_ptr cinfo, const JHUFF_TBL& from, bool ac,
                                             int slot, int largest_size) {
  int count = 0;
  int code_space = 0;  // out of 2^16; the code of all ones must stay free
  for (int length = 1; length <= huffman::kMaxDhtLength; ++length) {
    count += from.bits[length];
    code_space += from.bits[length] << (16 - length);
  }
  if (count > 256 || code_space >= 1 << 16) error(cinfo, JERR_BAD_HUFF_TABLE);
  const ByteSpan symbols(from.huffval, count);
  if (!ac && std::ranges::any_of(symbols, [&](int size) { return size > largest_size; }))
    error(cinfo, JERR_BAD_HUFF_TABLE);

  huffman::DhtTable& table = tables_[ac ? 1 : 0][slot];
  std::copy_n(&from.bits[1], table.counts.size(), table.counts.begin());
  in_core(cinfo, [&] { table.symbols.assign(symbols.begin(), symbols.end()); });
  return table;
}

std::optional<RgbLayout> rgb_layout_of(J_COLOR_SPACE space) {
  using enum PixelFormat;
  if (space == JCS_RGB || space == JCS_EXT_RGB) return {{rgb}};
  if (space == JCS_EXT_BGR) return {{bgr}};
  if (space == JCS_EXT_RGBX || space == JCS_EXT_RGBA) return {{rgba}};
  if (space == JCS_EXT_BGRX || space == JCS_EXT_BGRA) return {{bgra}};
  if (space == JCS_EXT_XRGB || space == JCS_EXT_ARGB) return {{rgba, 1}};
  if (space == JCS_EXT_XBGR || space == JCS_EXT_ABGR) return {{bgra, 1}};
  return std::nullopt;
}

int channels_in(J_COLOR_SPACE space, int otherwise) {
  if (const auto layout = rgb_layout_of(space)) return bytes_per_pixel(layout->format);
  if (space == JCS_GRAYSCALE) return 1;
  if (space == JCS_YCbCr || space == JCS_RGB565) return 3;
  return space == JCS_CMYK || space == JCS_YCCK ? 4 : otherwise;
}

}  // namespace huffjpeg::libjpeg
