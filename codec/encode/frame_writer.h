// The encoder's stages, joined up: from a source to a frame and its scans, at one quality.
#pragma once

#include "codec/encode/lossless_writer.h"
#include "codec/encode/planner.h"
#include "codec/encode/progressive_writer.h"
#include "codec/encode/sequential_writer.h"
#include "codec/encode/strip_transform.h"

namespace huffjpeg {

class FrameWriter {
 public:
  explicit FrameWriter(const perceptual::Model* model = nullptr) : planner_(model) {}

  // Plans the image, and appends the frame header. If the options cannot stream, the source must
  // have all of the image, here and in write(). For `luma`, see Planner::make().
  void begin(const Source& image, const EncodeOptions& options, double quality, Bytes& out,
             std::optional<Sampling> luma = {});
  Sampling luma_sampling() const { return {plan_.frame.max_horizontal, plan_.frame.max_vertical}; }

  // In place of write(): about what that would append, from a sample of the strips.
  double estimate_bytes(const Source& image);

  // Appends what the rows before `end_row` come to. They must be whole strips, but for the last.
  void write(const Source& source, int end_row, ProgressRange progress, Bytes& out);

  // Of pixels: what write() does best to be given at a time.
  int rows_in_batch() const { return sequential_.rows_in_batch() * plan_.frame.mcu_height(); }

 private:
  auto strips_of(const Source& source);
  void write_standard_headers(Bytes& out);
  void write_with_optimal_codes(StripSource strips, ProgressRange progress, Bytes& out);
  void write_lossless(const ImageView& image, ProgressRange progress, Bytes& out);
  void write_progressive(const Source& source, ProgressRange progress, Bytes& out);

  ThreadPool pool_;
  Planner planner_;
  Plan plan_;
  StripTransform transform_;
  CodeBook book_;
  SequentialWriter sequential_{pool_};
  Coefficients coefficients_;
  ProgressiveWriter progressive_{pool_};
  LosslessWriter lossless_{pool_};
};

}  // namespace huffjpeg
