#include <array>

#include "codec/libjpeg/testing/player.h"

namespace huffjpeg::libjpeg::test {
namespace {

struct Compressor : Player<Compressor> {
  using Player::Player;

  // ---- The destination ----

  void offer(std::size_t size) {
    if (destination.next_output_byte != nullptr)
      record.exact.insert(record.exact.end(), buffer.data(), destination.next_output_byte);
    buffer = Bytes(size);
    destination.next_output_byte = buffer.data();
    destination.free_in_buffer = size;
  }

  void set_destination() {
    destination = {};
    destination.init_destination = [](j_compress_ptr c) {
      of(c).called(kInit);
      of(c).destination.next_output_byte = nullptr;
      of(c).offer(of(c).chance.between(1, 600));
    };
    destination.empty_output_buffer = [](j_compress_ptr c) -> boolean {
      Compressor& self = of(c);
      self.called(kFill);
      if (self.may_suspend) return FALSE;
      self.destination.next_output_byte = self.buffer.data() + self.buffer.size();
      self.offer(self.chance.between(1, 600));
      return TRUE;
    };
    destination.term_destination = [](j_compress_ptr c) {
      of(c).called(kTerm);
      of(c).offer(1);
    };
    cinfo.dest = &destination;
    may_suspend = false;
  }

  // Headers cannot be suspended, and they go out with the first rows.
  template <class Write>
  void write_all(const Write& write) {
    const bool suspends = cinfo.optimize_coding == FALSE && cinfo.arith_code == FALSE &&
                          cinfo.num_scans == 1 && rarely("suspends", 2);
    offer(4096);
    for (int room = 1; cinfo.next_scanline < cinfo.image_height;) {
      may_suspend = suspends;
      const bool went_on = write() != 0;
      record.suspensions += went_on ? 0 : 1;
      room = went_on ? chance.between(1, 200) : 2 * room;
      if (suspends) offer(room);
    }
    may_suspend = false;
  }

  // ---- Parameters ----

  void choose_colors() {
    const auto from = cinfo.in_color_space = static_cast<J_COLOR_SPACE>(
        rarely("unusual", 2) ? choose("in", JCS_UNKNOWN, JCS_EXT_ARGB) : JCS_RGB);
    const bool has_three =
        from == JCS_RGB || from == JCS_YCbCr || from == JCS_EXT_RGB || from == JCS_EXT_BGR;
    cinfo.input_components = from == JCS_UNKNOWN     ? choose("components", 1, 4)
                             : from == JCS_GRAYSCALE ? 1
                             : has_three             ? 3
                                                     : 4;
    CALL(jpeg_set_defaults)(&cinfo);
    if (!rarely("converts", 4)) return;
    const int to = from == JCS_CMYK ? JCS_YCCK : choose("to", JCS_GRAYSCALE, JCS_YCbCr);
    CALL(jpeg_set_colorspace)(&cinfo, static_cast<J_COLOR_SPACE>(to));
  }

  void choose_components() {
    const int sampling = choose("sampling", 0, 3);
    const bool mixes_tables = rarely("mixes", 5);
    for (int i = 0; i < cinfo.num_components; ++i) {
      jpeg_component_info& c = cinfo.comp_info[i];
      if (sampling == 3 || (sampling != 0 && i == 0)) {
        c.h_samp_factor = choose("h", 1, sampling == 1 || i != 0 ? 2 : 4);
        c.v_samp_factor = choose("v", 1, sampling == 1 || i != 0 ? 2 : 4);
      }
      if (mixes_tables) {
        c.quant_tbl_no = choose("q", 0, 1);
        c.dc_tbl_no = choose("dc", 0, 3);
        c.ac_tbl_no = choose("ac", 0, 3);
      }
    }
    for (int slot = 2; slot < 4 && mixes_tables; ++slot) {
      for (auto* tables : {cinfo.dc_huff_tbl_ptrs, cinfo.ac_huff_tbl_ptrs}) {
        tables[slot] = CALL(jpeg_alloc_huff_table)(reinterpret_cast<j_common_ptr>(&cinfo));
        *tables[slot] = *tables[3 - slot];
      }
    }
  }

  void choose_script() {
    const int kind = choose("script", 0, 5);
    if (kind == 3) CALL(jpeg_simple_progression)(&cinfo);
    if (kind < 4) return;
    script.clear();
    for (int c = cinfo.num_components - 1; c >= 0; --c) {
      if (kind == 4) {
        script.push_back({1, {c}, 0, 63, 0, 0});
        continue;
      }
      const int split = choose("split", 1, 62);
      for (const auto& [first, last] : {std::pair{0, 0}, {split + 1, 63}, {1, split}}) {
        const int held = choose("held", 0, 3);
        for (int bit = held; bit >= 0; --bit)
          script.push_back({1, {c}, first, last, bit == held ? 0 : bit + 1, bit});
      }
    }
    cinfo.scan_info = script.data();
    cinfo.num_scans = static_cast<int>(script.size());
  }

  void choose_parameters() {
    cinfo.image_width = choose("width", 1, rarely("wide", 8) ? 250 : 40);
    cinfo.image_height = choose("height", 1, 70);
    choose_colors();
    choose_components();
    CALL(jpeg_set_quality)(&cinfo, choose("quality", 3, 100), rarely("baseline", 2) ? TRUE : FALSE);
    if (rarely("own table", 6)) {
      std::array<unsigned, DCTSIZE2> steps{};
      for (unsigned& step : steps) step = dice.between(1, 200);
      CALL(jpeg_add_quant_table)(&cinfo, 0, steps.data(), choose("percent", 1, 250), FALSE);
    }
    choose_script();
    cinfo.arith_code = rarely("arithmetic", 5) ? TRUE : FALSE;
    cinfo.optimize_coding = cinfo.arith_code == FALSE && rarely("optimal", 4) ? TRUE : FALSE;
    if (rarely("conditioning", 2)) {
      cinfo.arith_dc_L[0] = static_cast<UINT8>(dice.between(0, 3));
      cinfo.arith_dc_U[0] = static_cast<UINT8>(dice.between(3, 8));
      cinfo.arith_ac_K[0] = static_cast<UINT8>(dice.between(1, 63));
    }
    if (rarely("restarts", 4)) cinfo.restart_interval = choose("interval", 1, 9);
    if (rarely("restart rows", 8)) cinfo.restart_in_rows = choose("rows", 1, 3);
    if (rarely("smooths", 6)) cinfo.smoothing_factor = choose("smoothing", 1, 100);
    cinfo.X_density = static_cast<UINT16>(dice.between(1, 200));
  }

  // ---- The picture ----

  // Ramps with noise, from none of it to nothing else.
  JSAMPARRAY paint(Rows& own, std::size_t width, std::size_t count) {
    JSAMPARRAY pointers = own.make(width, count);
    Dice grain(dice.between(0, 255));
    const int noise = (1 << dice.between(0, 9)) - 1;
    for (std::size_t y = 0; y < count; ++y) {
      for (std::size_t x = 0; x < width; ++x) {
        const auto ramp = static_cast<int>((x / 3 * (x % 3) + 5 * y) % 300) - 20;
        pointers[y][x] =
            static_cast<JSAMPLE>(std::clamp(ramp + grain.between(-noise, noise), 0, 255));
      }
    }
    return pointers;
  }

  void write_segments() {
    segment.assign(dice.between(1, 200), 'x');
    const auto size = static_cast<unsigned>(segment.size());
    if (rarely("comment", 3)) CALL(jpeg_write_marker)(&cinfo, JPEG_COM, segment.data(), size);
    if (rarely("profile", 4)) CALL(jpeg_write_icc_profile)(&cinfo, segment.data(), size);
    if (!rarely("by bytes", 4)) return;
    CALL(jpeg_write_m_header)(&cinfo, JPEG_APP0 + 5, size);
    for (unsigned i = 0; i < size; ++i) CALL(jpeg_write_m_byte)(&cinfo, static_cast<int>(i));
  }

  void write_rows() {
    JSAMPARRAY all =
        paint(planes[0], cinfo.image_width * cinfo.input_components, cinfo.image_height);
    write_all([&] {
      return CALL(jpeg_write_scanlines)(&cinfo, all + cinfo.next_scanline, chance.between(1, 20));
    });
  }

  void write_raw_data() {
    std::array<JSAMPARRAY, 4> all{};
    for (int i = 0; i < cinfo.num_components; ++i) {
      const jpeg_component_info& c = cinfo.comp_info[i];
      all[i] = paint(planes[i], DCTSIZE * c.width_in_blocks,
                     DCTSIZE * c.v_samp_factor * cinfo.total_iMCU_rows);
    }
    write_all([&] {
      std::array<JSAMPARRAY, 4> next{};
      for (int i = 0; i < cinfo.num_components; ++i)
        next[i] = all[i] +
                  cinfo.next_scanline / cinfo.max_v_samp_factor * cinfo.comp_info[i].v_samp_factor;
      return CALL(jpeg_write_raw_data)(&cinfo, next.data(), DCTSIZE * cinfo.max_v_samp_factor);
    });
  }

  void write_coefficients() {
    auto* common = reinterpret_cast<j_common_ptr>(&cinfo);
    const JDIMENSION width = cinfo.image_width / DCTSIZE + 4;
    const JDIMENSION height = cinfo.image_height / DCTSIZE + 4;
    for (int i = 0; i < cinfo.num_components; ++i)
      arrays[i] = cinfo.mem->request_virt_barray(common, JPOOL_IMAGE, TRUE, width, height, height);
#if JPEG_LIB_VERSION >= 70
    CALL(jpeg_calc_jpeg_dimensions)(&cinfo);
#endif
    CALL(jpeg_write_coefficients)(&cinfo, arrays.data());
    Dice grain(dice.between(0, 255));
    const int sparseness = dice.between(1, 60);
    for (int i = 0; i < cinfo.num_components; ++i) {
      for (JBLOCKROW row :
           std::span(cinfo.mem->access_virt_barray(common, arrays[i], 0, height, TRUE), height)) {
        for (JCOEF& value : std::span(row[0], width * DCTSIZE2))
          value = static_cast<JCOEF>(grain.one_in(sparseness)
                                         ? grain.between(-1023, 1023) / (1 << grain.between(0, 9))
                                         : 0);
      }
    }
    record.has_coefficients = true;
  }

  void play() {
    set_destination();
    forget_tables(cinfo);
    choose_parameters();
    const bool is_abbreviated = rarely("abbreviated", 8);
    if (is_abbreviated) CALL(jpeg_write_tables)(&cinfo);
    const int input = choose("input", 0, 5);
    cinfo.raw_data_in = input == 4 ? TRUE : FALSE;
    input == 5 ? write_coefficients()
               : CALL(jpeg_start_compress)(&cinfo, is_abbreviated ? FALSE : TRUE);
    write_segments();
    note(cinfo.progressive_mode, cinfo.max_h_samp_factor, cinfo.total_iMCU_rows,
         cinfo.comp_info->width_in_blocks, cinfo.comp_info->downsampled_height);
    if (input < 4) write_rows();
    if (input == 4) write_raw_data();
    record.has_optimal_codes = cinfo.optimize_coding != FALSE;
    CALL(jpeg_finish_compress)(&cinfo);
  }

  jpeg_compress_struct cinfo{};
  jpeg_destination_mgr destination{};
  bool may_suspend = false;
  Bytes buffer;
  Bytes segment;
  std::vector<jpeg_scan_info> script;
  std::array<Rows, 4> planes;
  std::array<jvirt_barray_ptr, 4> arrays{};
};

}  // namespace

template <>
Record play_compression<JPEG_LIB_VERSION>(const Library& library, Dice dice) {
  Compressor self(library, dice);
  self.cinfo.err = &self.errors;
  self.cinfo.client_data = &self;
  CALL(jpeg_CreateCompress)(&self.cinfo, JPEG_LIB_VERSION, sizeof self.cinfo);
  return self.play_all(reinterpret_cast<j_common_ptr>(&self.cinfo));
}

}  // namespace huffjpeg::libjpeg::test
