// The bit side of a compression: the segments, in libjpeg's order and by its rules for tables that
// were sent before; the scans, by the core's writers; and the way to the application's destination.
#pragma once

#include "codec/encode/lossless_writer.h"
#include "codec/encode/progressive_writer.h"
#include "codec/encode/sequential_writer.h"
#include "codec/entropy/write/arithmetic_encoder.h"
#include "codec/libjpeg/translation.h"

namespace huffjpeg::libjpeg {

class FileWriter {
 public:
  void reset();

  // Hands the destination all that is written. False if it suspended, which flush() does not allow.
  bool drain(j_compress_ptr cinfo);
  void flush(j_compress_ptr cinfo);
  void send(j_compress_ptr cinfo, ByteSpan bytes);

  void write_tables_alone(j_compress_ptr cinfo);
  void write_file_header(j_compress_ptr cinfo);
  void write_end(j_compress_ptr cinfo) { send(cinfo, std::array<JOCTET, 2>{0xFF, JPEG_EOI}); }

  // With the `cinfo`'s quantization tables, or else with those of `own`.
  void write_frame_header(j_compress_ptr cinfo, Frame header, const Frame* own);

  // In one pass, with codes that are known beforehand. `end` counts rows of MCUs.
  void begin_scan(j_compress_ptr cinfo, const Frame& frame, const Scan& scan);
  void write_rows(j_compress_ptr cinfo, const Coefficients& coefficients, int end);
  void end_scan(j_compress_ptr cinfo);

  void write_optimal_scan(j_compress_ptr cinfo, const Frame& frame, const Scan& scan,
                          StripSource strips);
  void write_lossless_scan(j_compress_ptr cinfo, const Frame& frame, const Scan& scan,
                           LosslessWriter::RowOf row_of);
  // In place of a script: the best progression that a search finds.
  void write_best_progression(j_compress_ptr cinfo, const Frame& frame, int restart_interval,
                              const Coefficients& coefficients);

 private:
  void write_quant_table_once(j_compress_ptr cinfo, int slot);
  void write_huffman_table_once(j_compress_ptr cinfo, bool ac, int slot);
  void note_restart_interval(int mcus);

  Bytes out_;
  std::size_t sent_ = 0;
  int restart_interval_ = 0;  // that the file has in force

  ThreadPool pool_;  // of one thread: applications fork
  HuffmanTables tables_;
  CodeBook book_;
  SequentialWriter sequential_{pool_};
  std::unique_ptr<ProgressiveScan> progressive_;
  ArithmeticEncoder arithmetic_;
  bool is_arithmetic_ = false;
};

}  // namespace huffjpeg::libjpeg
