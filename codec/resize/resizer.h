// Resizes a picture as its rows come, and never holds it whole.
//
// Each row that comes is added to the few output rows that it has a part in. When 64 of those are
// complete, they are resized across together. All sums are of whole numbers, so the result does not
// depend on how many rows come at a time.
#pragma once

#include <cstdint>

#include "codec/resize/rows.h"
#include "codec/resize/weights.h"
#include "codec/support/buffer.h"
#include "huffjpeg/image.h"

namespace huffjpeg::resampling {

struct Task {
  Side across;
  Side down;
  Size output;
  ResizeFilter filter = ResizeFilter::lanczos;
};

class Resizer {
 public:
  static constexpr int kBatchRows = kVectorSlack;

  // About what start() allocates.
  static std::uint64_t bytes_needed(const Task& task, PixelFormat format);

  // `precision` is for a format of 16 bits.
  void start(const Task& task, PixelFormat format, int precision);

  // Output comes in batches. Once the last batch has been taken, give add() the next input rows.
  // After rows_wanted() of them, which may be 0, the next output batch is ready.
  bool has_rows() const { return rows_taken_ < batch_end_; }
  int rows_wanted() const { return down_.end(next_batch_end() - 1) - rows_added_; }
  void add(const ImageView& rows);

  // Up to `most` rows of the output, which last until the next add(). Each has slack after it.
  MutableImageView take(int most);
  int rows_taken() const { return rows_taken_; }

  // How many rows of the output depend only on the first `input_rows`.
  int rows_from(int input_rows) const { return down_.outputs_from(input_rows); }

 private:
  int next_batch_end() const { return std::min(batch_end_ + kBatchRows, down_.outputs()); }
  void resize_across();
  void sum(const RowSum& rows) const;
  void transpose_samples(const Transposing& work) const;

  Weights across_;
  Weights down_;
  PixelFormat format_ = PixelFormat::rgb;
  int largest_sample_ = 0;
  int channels_ = 0;
  // These two count the samples in a row, rounded up to whole vectors.
  int input_samples_ = 0;
  int output_samples_ = 0;

  // An output row that lacks some of its input waits here as sums, in a ring of so many rows.
  Buffer<std::int32_t> open_rows_;
  int ring_rows_ = 0;
  // A batch has rows as wide as the input at first, and as wide as the output at last.
  Buffer<std::uint8_t> batch_;
  std::ptrdiff_t stride_ = 0;
  // In between it is transposed: these hold it before and after the pass across.
  Buffer<std::uint8_t> columns_;
  Buffer<std::uint8_t> new_columns_;
  std::ptrdiff_t column_stride_ = 0;

  // The first counts rows of the input, and the others count rows of the output.
  int rows_added_ = 0;
  int rows_summed_ = 0;
  int batch_end_ = 0;
  int rows_taken_ = 0;
};

}  // namespace huffjpeg::resampling
