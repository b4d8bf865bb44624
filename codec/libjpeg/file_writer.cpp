#include "codec/libjpeg/file_writer.h"

#include <utility>

#include "codec/markers/metadata.h"

namespace huffjpeg::libjpeg {
namespace {

// Moves bytes from the front of `bytes` to the destination. False if it suspended. As in libjpeg, a
// buffer is emptied as soon as it is full.
bool deliver(j_compress_ptr cinfo, ByteSpan& bytes) {
  jpeg_destination_mgr& to = *cinfo->dest;
  while (true) {
    const std::size_t count = std::min(bytes.size(), to.free_in_buffer);
    to.next_output_byte = std::copy_n(bytes.data(), count, to.next_output_byte);
    to.free_in_buffer -= count;
    bytes = bytes.subspan(count);
    if (to.free_in_buffer != 0) return true;
    if (to.empty_output_buffer(cinfo) == FALSE) return false;
    if (to.free_in_buffer == 0) error(cinfo, JERR_BUFFER_SIZE);
  }
}

void write_jfif(j_compress_ptr cinfo, Bytes& out) {
  Bytes body = {cinfo->JFIF_major_version, cinfo->JFIF_minor_version, cinfo->density_unit};
  for (const int number : {+cinfo->X_density, +cinfo->Y_density, /*no thumbnail*/ 0})
    append16(body, number);
  Segment segment = make_segment(SegmentKind::jfif, {});
  std::ranges::copy_backward(body, segment.payload.end());
  write_segment(segment.code, segment.payload, out);
}

void write_adobe(j_compress_ptr cinfo, Bytes& out) {
  const J_COLOR_SPACE space = cinfo->jpeg_color_space;
  const Segment segment = make_adobe_segment(space == JCS_YCbCr ? 1 : space == JCS_YCCK ? 2 : 0);
  write_segment(segment.code, segment.payload, out);
}

}  // namespace

void FileWriter::reset() {
  constexpr std::size_t kMostKept = 1 << 20;
  if (out_.capacity() > kMostKept) {
    out_ = Bytes();
    sequential_.release();
  }
  out_.clear();
  progressive_.reset();
  sent_ = 0;
  restart_interval_ = 0;
}

bool FileWriter::drain(j_compress_ptr cinfo) {
  if (out_.empty()) return true;
  ByteSpan rest = ByteSpan(out_).subspan(sent_);
  const bool is_done = deliver(cinfo, rest);
  sent_ = is_done ? 0 : out_.size() - rest.size();
  if (is_done) out_.clear();
  return is_done;
}

void FileWriter::flush(j_compress_ptr cinfo) {
  if (!drain(cinfo)) error(cinfo, JERR_CANT_SUSPEND);
}

void FileWriter::send(j_compress_ptr cinfo, ByteSpan bytes) {
  flush(cinfo);
  if (!deliver(cinfo, bytes)) error(cinfo, JERR_CANT_SUSPEND);
}

// ---- Segments ----

void FileWriter::write_quant_table_once(j_compress_ptr cinfo, int slot) {
  JQUANT_TBL& table = quant_table_in(cinfo, slot);
  if (std::exchange(table.sent_table, TRUE) != FALSE) return;
  in_core(cinfo, [&] { write_quant_table(slot, in_zigzag_order(table), out_); });
}

void FileWriter::write_huffman_table_once(j_compress_ptr cinfo, bool ac, int slot) {
  const TableDefinition definition{ac, slot, &tables_.take(cinfo, ac, slot)};
  if (std::exchange(huffman_slot(cinfo, ac, slot)->sent_table, TRUE) != FALSE) return;
  in_core(cinfo, [&] { write_huffman_tables({&definition, 1}, out_); });
}

void FileWriter::note_restart_interval(int mcus) {
  if (std::exchange(restart_interval_, mcus) != mcus) write_restart_interval(mcus, out_);
}

void FileWriter::write_tables_alone(j_compress_ptr cinfo) {
  send(cinfo, std::array<JOCTET, 2>{0xFF, marker::kSoi});
  for (int slot = 0; slot < NUM_QUANT_TBLS; ++slot) {
    if (cinfo->quant_tbl_ptrs[slot] != nullptr) write_quant_table_once(cinfo, slot);
  }
  for (int i = 0; i < 2 * NUM_HUFF_TBLS && cinfo->arith_code == FALSE; ++i) {
    if (huffman_slot(cinfo, i % 2 == 1, i / 2) != nullptr)
      write_huffman_table_once(cinfo, i % 2 == 1, i / 2);
  }
  write_end(cinfo);
}

void FileWriter::write_file_header(j_compress_ptr cinfo) {
  in_core(cinfo, [&] {
    write_marker(marker::kSoi, out_);
    if (cinfo->write_JFIF_header != FALSE) write_jfif(cinfo, out_);
    if (cinfo->write_Adobe_marker != FALSE) write_adobe(cinfo, out_);
  });
  flush(cinfo);
}

void FileWriter::write_frame_header(j_compress_ptr cinfo, Frame header, const Frame* own) {
  bool is_wide = false;
  for (const jpeg_component_info& c : components_of(cinfo)) {
    if (header.process == Process::lossless) break;
    // Baseline has two slots for each class of Huffman table.
    if (header.process == Process::baseline && std::max(c.dc_tbl_no, c.ac_tbl_no) > 1)
      header.process = Process::extended;
    dct::QuantTable& steps = header.components[c.component_index].quant;
    steps = own != nullptr ? own->components[c.component_index].quant
                           : in_zigzag_order(quant_table_in(cinfo, c.quant_tbl_no));
    is_wide = is_wide || needs_16_bits(steps);
    if (own == nullptr) write_quant_table_once(cinfo, c.quant_tbl_no);
  }
  if (is_wide && header.process == Process::baseline && header.precision == 8 &&
      header.coding == Coding::huffman)
    trace(cinfo, 0, JTRC_16BIT_TABLES);
  in_core(cinfo, [&] {
    own != nullptr ? huffjpeg::write_frame_header(header, 0, out_)
                   : write_start_of_frame(header, out_);
  });
}

// ---- Scans ----

void FileWriter::begin_scan(j_compress_ptr cinfo, const Frame& frame, const Scan& scan) {
  const ScanCodes codes = tables_.codes_for(cinfo, scan);
  const bool is_arithmetic = frame.coding == Coding::arithmetic;
  for (const Scan::Member& member :
       is_arithmetic ? std::span<const Scan::Member>() : scan.members) {
    write_huffman_table_once(cinfo, false, member.dc_slot);
    write_huffman_table_once(cinfo, true, member.ac_slot);
  }
  in_core(cinfo, [&] {
    if (is_arithmetic) write_conditioning(scan, codes, out_);
    note_restart_interval(scan.restart_interval);
    if (is_arithmetic) {
      write_scan_header(frame, scan, {}, out_);
      return arithmetic_.start(frame, scan, codes);
    }
    book_.use(
        scan, [&](bool ac, int slot) -> auto& { return tables_.in(ac, slot); });
    sequential_.prepare(frame, scan);
    sequential_.write_header({}, out_);
  });
  is_arithmetic_ = is_arithmetic;
}

void FileWriter::write_rows(j_compress_ptr cinfo, const Coefficients& coefficients, int end) {
  in_core(cinfo, [&] {
    is_arithmetic_ ? arithmetic_.write_rows(end, coefficients, out_)
                   : sequential_.write_rows(end, coefficients, book_, {}, out_);
  });
}

void FileWriter::end_scan(j_compress_ptr cinfo) {
  in_core(cinfo, [&] { is_arithmetic_ ? arithmetic_.finish(out_) : sequential_.finish(out_); });
}

void FileWriter::write_optimal_scan(j_compress_ptr cinfo, const Frame& frame, const Scan& scan,
                                    StripSource strips) {
  for (const Scan::Member& member : scan.members) {
    for (const bool ac : {false, true}) {
      const int slot = ac ? member.ac_slot : member.dc_slot;
      if (slot < 0 || slot >= NUM_HUFF_TBLS) error(cinfo, JERR_NO_HUFF_TABLE, slot);
      // A reader now has another table in this slot, so a later image must send the `cinfo`'s
      // again.
      if (JHUFF_TBL* table = huffman_slot(cinfo, ac, slot)) table->sent_table = FALSE;
    }
  }
  bool is_in_range = true;
  in_core(cinfo, [&] {
    note_restart_interval(scan.restart_interval);
    const bool is_progressive = frame.process == Process::progressive;
    if (is_progressive && !progressive_) progressive_ = std::make_unique<ProgressiveScan>();
    is_progressive ? progressive_->form(frame, scan, strips) : sequential_.prepare(frame, scan);
    const SymbolCounts& counts =
        is_progressive ? progressive_->counts : sequential_.form_all(strips, {});
    for (int symbol = kDcSymbols; symbol < kAcSymbols; ++symbol)
      is_in_range =
          is_in_range && (counts[symbol] == 0 || is_sequential_symbol(symbol, frame.precision));
    if (!is_in_range) return;
    CodeBook& book = is_progressive ? progressive_->book : book_;
    const auto write = [&](Bytes& out) {
      is_progressive ? progressive_->write(frame, scan, out) : sequential_.write_formed(book, out);
    };
    book.write_shortest(scan, counts, write, out_);
  });
  if (!is_in_range) error(cinfo, JERR_BAD_DCT_COEF);
}

void FileWriter::write_lossless_scan(j_compress_ptr cinfo, const Frame& frame, const Scan& scan,
                                     LosslessWriter::RowOf row_of) {
  in_core(cinfo, [&] {
    note_restart_interval(scan.restart_interval);
    std::make_unique<LosslessWriter>(pool_)->write(frame, scan, row_of, {}, out_);
  });
}

void FileWriter::write_best_progression(j_compress_ptr cinfo, const Frame& frame,
                                        int restart_interval, const Coefficients& coefficients) {
  in_core(cinfo, [&] {
    note_restart_interval(restart_interval);
    ProgressiveWriter(pool_).write(frame, coefficients, restart_interval, /*searches=*/true, {},
                                   out_);
  });
}

}  // namespace huffjpeg::libjpeg
