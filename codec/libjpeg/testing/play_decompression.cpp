#include <array>
#include <cstdlib>

#include "codec/libjpeg/testing/player.h"

namespace huffjpeg::libjpeg::test {
namespace {

struct Decompressor : Player<Decompressor> {
  using Player::Player;

  // ---- The source ----

  // Moves what is unread to new memory, with some more of the file. Past its end come end markers.
  void refill(std::size_t kept) {
    Bytes fresh(source.next_input_byte, source.next_input_byte + kept);
    if (position >= file.size()) {
      ++record.warnings;
      append16(fresh, 0xFF00 | JPEG_EOI);
    } else {
      const ByteSpan piece = file.subspan(
          position,
          std::min<std::size_t>(file.size() - position, chance.between(least_piece, most_piece)));
      append(fresh, piece);
      position += piece.size();
    }
    buffer = copy_of(fresh);
    source.next_input_byte = buffer.data();
    source.bytes_in_buffer = buffer.size();
  }

  boolean resynchronize(int wanted) { return CALL(jpeg_resync_to_restart)(&cinfo, wanted); }

  void set_source() {
    position = 0;
    most_piece = 1 << chance.between(0, 13);
    least_piece = chance.one_in(2) ? most_piece : 1;
    suspends = chance.one_in(2);
    source = {nullptr,
              0,
              [](j_decompress_ptr c) { of(c).called(kInit); },
              [](j_decompress_ptr c) -> boolean {
                of(c).called(kFill);
                if (of(c).suspends) return FALSE;
                of(c).refill(0);
                return TRUE;
              },
              [](j_decompress_ptr c, long count) {
                of(c).called(kSkip);
                const std::size_t here = std::min<std::size_t>(count, c->src->bytes_in_buffer);
                c->src->next_input_byte += here;
                c->src->bytes_in_buffer -= here;
                of(c).position += count - here;
              },
              [](j_decompress_ptr c, int wanted) {
                of(c).called(kResync);
                return of(c).resynchronize(wanted);
              },
              [](j_decompress_ptr c) { of(c).called(kTerm); }};
    cinfo.src = &source;
  }

  // Calls `step` until it has not suspended.
  template <class Step>
  auto persist(const Step& step) {
    while (true) {
      if (const auto result = step()) return result;
      if (++record.suspensions > std::ssize(file) + 40'000) {
        record.error = "it suspends for ever";
        std::longjmp(landing, 1);
      }
      refill(source.bytes_in_buffer);
    }
  }

  // Notes the length of a segment, and skips it. It suspends by reading nothing.
  static boolean parse_segment(j_decompress_ptr c) {
    Decompressor& self = of(c);
    self.called(kParser);
    if (self.suspends && c->src->bytes_in_buffer < 2) return FALSE;
    while (c->src->bytes_in_buffer < 2) self.refill(c->src->bytes_in_buffer);
    const int length = read16(c->src->next_input_byte);
    self.note(c->unread_marker, length);
    c->src->skip_input_data(c, std::max(length, 2));
    return TRUE;
  }

  // ---- The header ----

  void read_header() {
    for (const int code : {JPEG_APP0, JPEG_APP0 + 2, JPEG_APP0 + 5, JPEG_COM}) {
      const int wish = only_coefficients ? 1 : dice.between(0, 3);
      CALL(jpeg_save_markers)(&cinfo, code, wish == 1 ? 0xFFFF : wish == 2 ? 9 : 0);
      if (wish == 3 && code != JPEG_APP0)
        CALL(jpeg_set_marker_processor)(&cinfo, code, parse_segment);
    }
    const auto read = [&] { return CALL(jpeg_read_header)(&cinfo, FALSE); };
    if (persist(read) == JPEG_HEADER_TABLES_ONLY)
      persist([&] { return CALL(jpeg_read_header)(&cinfo, TRUE); });
    note(cinfo.image_width, cinfo.image_height, cinfo.num_components, +cinfo.jpeg_color_space,
         +cinfo.out_color_space, cinfo.progressive_mode, cinfo.arith_code, cinfo.restart_interval,
         cinfo.saw_JFIF_marker, cinfo.X_density, cinfo.saw_Adobe_marker, cinfo.total_iMCU_rows,
         CALL(jpeg_has_multiple_scans)(&cinfo));
#if JPEG_LIB_VERSION >= 80
    if (cinfo.block_size != DCTSIZE || cinfo.lim_Se != 63 || cinfo.natural_order == nullptr)
      record.facts += "the fields of version 8 are not set";
#endif
    for (const jpeg_marker_struct* saved = cinfo.marker_list; saved != nullptr;
         saved = saved->next) {
      note(saved->marker, saved->original_length);
      record.facts += as_text({saved->data, saved->data_length});
    }
    JOCTET* profile = nullptr;
    unsigned size = 0;
    note(CALL(jpeg_read_icc_profile)(&cinfo, &profile, &size));
    record.facts += as_text({profile, size});
    std::free(profile);
  }

  // ---- Output ----

  void choose_output() {
    if (rarely("converts", 2))
      cinfo.out_color_space = static_cast<J_COLOR_SPACE>(choose("out", JCS_GRAYSCALE, JCS_RGB565));
    if (rarely("unconverted", 12)) cinfo.out_color_space = cinfo.jpeg_color_space = JCS_UNKNOWN;
    cinfo.scale_denom = 8;
    cinfo.scale_num = rarely("scales", 4) ? choose("eighths", 1, 16) : 8;
    cinfo.do_fancy_upsampling = rarely("plain", 3) ? FALSE : TRUE;
    cinfo.raw_data_out = rarely("raw", 6) ? TRUE : FALSE;
    cinfo.buffered_image = rarely("buffered", 4) ? TRUE : FALSE;
    cinfo.dither_mode = JDITHER_NONE;
    if (cinfo.raw_data_out == FALSE && cinfo.out_color_space != JCS_RGB565 &&
        rarely("quantizes", 6)) {
      cinfo.quantize_colors = TRUE;
      cinfo.two_pass_quantize = choose("two passes", 0, 1);
      cinfo.dither_mode = static_cast<J_DITHER_MODE>(choose("dither", JDITHER_NONE, JDITHER_FS));
      cinfo.desired_number_of_colors = choose("colors", 2, 256);
    }
    cinfo.do_block_smoothing = choose("smooths", 0, 1);
    CALL(jpeg_calc_output_dimensions)(&cinfo);
    note(cinfo.output_width, cinfo.output_height, cinfo.out_color_components,
         cinfo.output_components, cinfo.rec_outbuf_height);
    for (const jpeg_component_info& c : std::span(cinfo.comp_info, cinfo.num_components))
      note(c.downsampled_width, c.downsampled_height);
  }

  // libjpeg-turbo's scaled transforms turn a sample white that is 384 levels below black, and the
  // other way round. Only very coarse steps ring that much.
  bool may_wrap() const {
    return std::ranges::any_of(cinfo.quant_tbl_ptrs, [](const JQUANT_TBL* table) {
      return table != nullptr && std::ranges::max(table->quantval) > 128;
    });
  }

  // What is only close, or not compared at all: a palette's indexes, and guessed coefficients.
  void keep(ByteSpan samples) {
    const bool is_guessed = cinfo.do_block_smoothing != FALSE && cinfo.progressive_mode != FALSE &&
                            cinfo.buffered_image != FALSE;
    const bool is_scaled = cinfo.scale_num != 8;
    if (cinfo.quantize_colors != FALSE) {
      if (std::ranges::max(samples) >= cinfo.actual_number_of_colors)
        record.facts += "an index is past the colormap";
    } else if (is_comparable && !is_guessed && !(is_scaled && may_wrap()) &&
               !(is_scaled && cinfo.out_color_space == JCS_RGB565 && cinfo.raw_data_out == FALSE)) {
      append(is_scaled ? record.close : record.exact, samples);
    }
  }

  // With some samplings, libjpeg-turbo's own skipping gives wrong rows. So it reads them, except
  // for a skip to the end, after which both libraries leave the rest of the file unread.
  JDIMENSION skip(JDIMENSION count, JSAMPARRAY scratch) {
    if (!library.is_reference() || cinfo.output_scanline + count >= cinfo.output_height)
      return CALL(jpeg_skip_scanlines)(&cinfo, count);
    for (JDIMENSION i = 0; i < count; ++i)
      persist([&] { return CALL(jpeg_read_scanlines)(&cinfo, scratch, 1); });
    return count;
  }

  void read_rows() {
    const bool is_plain = cinfo.quantize_colors == FALSE && cinfo.buffered_image == FALSE &&
                          cinfo.out_color_space != JCS_RGB565;
    // In a scaled picture, libjpeg-turbo may take the wrong sample for the edge of a crop.
    if (is_plain && rarely("crops", 4)) {
      is_comparable = cinfo.scale_num == 8;
      JDIMENSION x = choose("x", 0, static_cast<int>(cinfo.output_width) - 1);
      JDIMENSION width = choose("width", 1, static_cast<int>(cinfo.output_width - x));
      CALL(jpeg_crop_scanline)(&cinfo, &x, &width);
      note(x, width);
    }
    const std::size_t row_bytes =
        cinfo.output_width * (cinfo.out_color_space == JCS_RGB565 ? 2 : cinfo.output_components);
    JSAMPARRAY out = planes[0].make(row_bytes, 3);
    const bool skips = is_plain && rarely("skips", 4);

    while (cinfo.output_scanline < cinfo.output_height) {
      if (skips && dice.one_in(6)) {
        note(skip(choose("skip", 0, 30), out));
        continue;
      }
      const int wanted = skips ? 1 : chance.between(1, 3);
      const JDIMENSION rows =
          persist([&] { return CALL(jpeg_read_scanlines)(&cinfo, out, wanted); });
      for (JDIMENSION y = 0; y < rows; ++y) keep({out[y], row_bytes});
    }
  }

  void read_raw_data() {
    std::array<JSAMPARRAY, 4> out{};
    const auto block_size = [](const jpeg_component_info& c) {
#if JPEG_LIB_VERSION >= 70
      return c.DCT_v_scaled_size;
#else
      return c.DCT_scaled_size;
#endif
    };
    for (int i = 0; i < cinfo.num_components; ++i) {
      const jpeg_component_info& c = cinfo.comp_info[i];
      out[i] = planes[i].make(c.width_in_blocks * block_size(c), c.v_samp_factor * block_size(c));
    }
    while (cinfo.output_scanline < cinfo.output_height) {
      persist([&] { return CALL(jpeg_read_raw_data)(&cinfo, out.data(), 64); });
      for (int i = 0; i < cinfo.num_components; ++i) {
        for (const Bytes& row : planes[i].rows) keep(row);
      }
    }
  }

  void read_pass() { cinfo.raw_data_out != FALSE ? read_raw_data() : read_rows(); }

  void read_buffered_image() {
    constexpr int kMostPasses = 12;
    for (int pass = 0; pass < kMostPasses && CALL(jpeg_input_complete)(&cinfo) == FALSE; ++pass) {
      for (int rows = dice.one_in(2) ? dice.between(0, 20) : 0; rows > 0; --rows) {
        note(persist([&] { return CALL(jpeg_consume_input)(&cinfo); }));
        note(cinfo.input_scan_number, cinfo.input_iMCU_row);
      }
      persist([&] { return CALL(jpeg_start_output)(&cinfo, cinfo.input_scan_number); });
      if (!dice.one_in(5)) read_pass();
      persist([&] { return CALL(jpeg_finish_output)(&cinfo); });
      note(cinfo.input_scan_number, cinfo.output_scan_number);
      if (dice.one_in(3) && cinfo.quantize_colors != FALSE) cinfo.colormap = nullptr;
    }
  }

  void read_coefficients() {
    jvirt_barray_ptr* arrays = persist([&] { return CALL(jpeg_read_coefficients)(&cinfo); });
    for (const jpeg_component_info& c : std::span(cinfo.comp_info, cinfo.num_components)) {
      for (JDIMENSION y = 0; y < c.height_in_blocks; ++y) {
        JBLOCKROW row = *cinfo.mem->access_virt_barray(reinterpret_cast<j_common_ptr>(&cinfo),
                                                       arrays[c.component_index], y, 1, FALSE);
        append(record.exact,
               {reinterpret_cast<const std::uint8_t*>(row), c.width_in_blocks * sizeof(JBLOCK)});
      }
      if (c.quant_table != nullptr)
        append(record.exact,
               {reinterpret_cast<const std::uint8_t*>(c.quant_table->quantval), 2 * DCTSIZE2});
    }
    record.has_coefficients = true;
  }

  void play() {
    constexpr std::uint64_t kMostPixels = 1 << 18;
    set_source();
    forget_tables(cinfo);
    read_header();
    // libjpeg-turbo cannot suspend in arithmetic-coded data.
    if (library.is_reference() && cinfo.arith_code != FALSE) suspends = false;
    if (std::uint64_t{cinfo.image_width} * cinfo.image_height > kMostPixels ||
        cinfo.num_components > 4)
      return;
    if (only_coefficients || rarely("coefficients", 5)) {
      read_coefficients();
    } else {
      choose_output();
      persist([&] { return CALL(jpeg_start_decompress)(&cinfo); });
      cinfo.buffered_image != FALSE ? read_buffered_image() : read_pass();
    }
    const bool reads_to_end = CALL(jpeg_input_complete)(&cinfo) == FALSE || record.has_coefficients;
    persist([&] { return CALL(jpeg_finish_decompress)(&cinfo); });
    note(CALL(jpeg_input_complete)(&cinfo));
    // Nothing past the end marker may be taken.
    if (reads_to_end && !only_coefficients && record.warnings == 0)
      record.end = position - source.bytes_in_buffer;
  }

  jpeg_decompress_struct cinfo{};
  ByteSpan file;
  bool only_coefficients = false;
  jpeg_source_mgr source{};
  Bytes buffer;
  std::size_t position = 0;
  int least_piece = 1;
  int most_piece = 1;
  bool suspends = false;
  bool is_comparable = true;
  std::array<Rows, 4> planes;
};

}  // namespace

template <>
Record play_decompression<JPEG_LIB_VERSION>(const Library& library, ByteSpan file, Dice dice,
                                            bool only_coefficients) {
  Decompressor self(library, dice);
  self.file = file;
  self.only_coefficients = only_coefficients;
  self.cinfo.err = &self.errors;
  self.cinfo.client_data = &self;
  CALL(jpeg_CreateDecompress)(&self.cinfo, JPEG_LIB_VERSION, sizeof self.cinfo);
  return self.play_all(reinterpret_cast<j_common_ptr>(&self.cinfo));
}

}  // namespace huffjpeg::libjpeg::test
