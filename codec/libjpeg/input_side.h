// The input side of a decompression: from scan to scan, with the core's BlockReader decoding each.
#pragma once

#include "codec/decode/block_reader.h"
#include "codec/decode/progression.h"
#include "codec/libjpeg/scan_feeder.h"

namespace huffjpeg::libjpeg {

class InputSide {
 public:
  HeaderReader& headers() { return headers_; }
  void reset();

  // What jpeg_consume_input() does and returns.
  int consume(j_decompress_ptr cinfo);
  bool has_several_scans() const { return has_several_scans_; }
  bool is_complete() const { return position_ == Position::complete; }
  // Reads no more, as if the image had ended.
  void give_up() { position_ = Position::complete; }

  // Call this first after the header, since the application may have changed the size. Some do so
  // for a file that gives its height last.
  static void accept_size(j_decompress_ptr cinfo);
  // Call this next. A frame with several scans is kept whole, whatever `keep_all` says.
  void start(j_decompress_ptr cinfo, bool keep_all, bool may_weave);
  const Frame& frame() const { return frame_; }
  BlockReader& blocks() { return blocks_; }
  ThreadPool& pool() { return pool_; }

  // Unless all is kept, the output drives the scan. This decodes a batch in place of the last.
  // False if the source suspended.
  bool advance(j_decompress_ptr cinfo);
  // Says that the output has reached this strip, so that it is time to warn of damage before it.
  void note_output(j_decompress_ptr cinfo, int strips, bool is_done);

 private:
  enum class Position { header, after_header, in_scan, between_scans, complete };

  int read_markers(j_decompress_ptr cinfo);
  void accept_frame(j_decompress_ptr cinfo);
  void begin_scan(j_decompress_ptr cinfo);
  bool skip_data(j_decompress_ptr cinfo);
  int consume_row(j_decompress_ptr cinfo);
  void warn_of_damage(j_decompress_ptr cinfo);

  HeaderReader headers_;
  ScanFeeder feeder_;
  HuffmanTables tables_;
  Frame frame_;
  Diagnostics diagnostics_;
  BlockReader blocks_{feeder_.input(), diagnostics_};
  ThreadPool pool_;  // it has one thread, as libjpeg does

  Position position_ = Position::header;
  Progression progression_;
  int stored_precision_ = 8;
  int repeats_ = 0;  // counts the scans with bits that had come before
  bool skips_scan_ = false;
  bool has_several_scans_ = false;
  bool output_is_done_ = false;
  bool data_is_done_ = false;
  // This is the last strip of the batch in which damage was found.
  int batch_end_ = 0;
};

}  // namespace huffjpeg::libjpeg
