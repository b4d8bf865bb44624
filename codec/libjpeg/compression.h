// One compression: takes rows, raw data or coefficients, has the core's StripTransform make blocks
// of them, and decides when FileWriter is to write what.
#pragma once

#include "codec/encode/planner.h"
#include "codec/encode/strip_transform.h"
#include "codec/libjpeg/block_arrays.h"
#include "codec/libjpeg/effort.h"
#include "codec/libjpeg/file_writer.h"
#include "codec/libjpeg/plane_maker.h"

namespace huffjpeg::libjpeg {

class Compression final : public Session {
 public:
  void abort() override;
  FileWriter& file() { return file_; }

  // Checks and reads the parameters, and writes the start of the file. `arrays` has the
  // coefficients, if they are the input.
  void start(j_compress_ptr cinfo, jvirt_barray_ptr* arrays);

  // Row `next_scanline`, or from there on an iMCU row. False if the destination suspended: the
  // application then offers the same again, and only the bytes are still owed.
  bool write_row(j_compress_ptr cinfo, const JSAMPLE* pixels);
  bool write_raw_data(j_compress_ptr cinfo, JSAMPIMAGE planes);

  void finish(j_compress_ptr cinfo);

 private:
  void prepare_transform(j_compress_ptr cinfo);
  template <class Take>
  bool write(j_compress_ptr cinfo, const Take& take);
  void begin_frame(j_compress_ptr cinfo);
  void make_room(j_compress_ptr cinfo, int rows);
  template <class Sample>
  void add_row(j_compress_ptr cinfo, PlaneMaker<Sample>& maker, const JSAMPLE* pixels);
  void gather_row(j_compress_ptr cinfo, const JSAMPLE* pixels);
  void transform_strip(j_compress_ptr cinfo, const Source& source);
  void end_strip(j_compress_ptr cinfo);
  void encode_with_effort(j_compress_ptr cinfo);
  void write_lossless_scan(j_compress_ptr cinfo, const Scan& scan);
  void write_scans(j_compress_ptr cinfo);
  bool reads_arrays_in_place(j_compress_ptr cinfo) const;

  FileWriter file_;
  Frame header_;  // the frame as the application describes it
  Plan plan_;
  StripTransform transform_;
  Coefficients coefficients_;  // of one strip, or of all
  jvirt_barray_ptr* arrays_ = nullptr;
  ArrayStrips array_strips_;
  std::optional<EffortChoice> effort_;

  // Whether the application expects bytes as its rows go in, and so may suspend.
  bool is_one_pass_ = false;
  bool has_begun_ = false;
  bool owes_bytes_ = false;
  int strip_ = 0;

  // Pixels that the core takes itself are gathered: a strip of them, or all for an effort or a
  // lossless file.
  std::optional<RgbLayout> layout_;
  Buffer<JSAMPLE> pixels_;
  std::size_t row_bytes_ = 0;
  PlaneMaker<JSAMPLE> plane_maker_;
  PlaneMaker<std::uint16_t> deep_plane_maker_;
  StripPlanes planes_;
};

}  // namespace huffjpeg::libjpeg
