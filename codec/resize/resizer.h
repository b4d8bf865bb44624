// Shrinks a picture as its rows come, and never holds it whole.
//
// Each row that comes is added to the few output rows that it has a part in. When 64 of those are
// complete, they are shrunk across together. All sums are of whole numbers, so the result does not
// depend on how many rows come at a time.
#pragma once

#include <cstdint>

#include "codec/resize/lanczos.h"
#include "codec/resize/rows.h"
#include "codec/support/buffer.h"
#include "huffjpeg/image.h"

namespace huffjpeg::resize {

// The size of a picture, which may end inside its last column and its last row.
struct Extent {
  double width = 0;
  double height = 0;
};

class Resizer {
 public:
  static constexpr int kBatchRows = kVectorSlack;

  // About what start() allocates.
  static std::uint64_t bytes_needed(const Extent& input, PixelFormat format);

  // The output may be no larger than the input either way. `precision` is for a format of 16 bits.
  void start(const Extent& input, const Size& output, PixelFormat format, int precision);

  // Output comes in batches. When none is left of the last, add() takes up to rows_wanted() of the
  // input's next rows, and once it has had that many, even if that is 0, there is another.
  bool has_rows() const { return rows_taken_ < batch_end_; }
  int rows_wanted() const { return down_.end(next_batch_end() - 1) - rows_added_; }
  void add(const ImageView& rows);

  // Up to `most` rows of the output, which last until the next add(). Each has slack after it.
  ImageView take(int most);
  int rows_taken() const { return rows_taken_; }

  // How many rows of the output depend only on the first `input_rows`.
  int rows_from(int input_rows) const { return down_.outputs_from(input_rows); }

 private:
  // More than the output rows that any one input row adds to.
  static constexpr int kOpenRows = 2 * kLobes + 2;

  int next_batch_end() const { return std::min(batch_end_ + kBatchRows, down_.outputs()); }
  void shrink_across();
  void sum(const RowSum& rows) const;
  void transpose_samples(const Transposing& work) const;

  Lanczos across_;
  Lanczos down_;
  PixelFormat format_ = PixelFormat::rgb;
  int most_ = 0;  // of a sample
  int channels_ = 0;
  int input_samples_ = 0;  // in a row, rounded up
  int output_samples_ = 0;
  std::ptrdiff_t stride_ = 0;         // of `batch_`
  std::ptrdiff_t column_stride_ = 0;  // of the two after it

  Buffer<std::int32_t> open_rows_;    // the sums of output rows that lack some of their input
  Buffer<std::uint8_t> batch_;        // rows as wide as the input, and then as wide as the output
  Buffer<std::uint8_t> columns_;      // the first of those, transposed
  Buffer<std::uint8_t> new_columns_;  // and the second

  int rows_added_ = 0;
  int rows_summed_ = 0;  // of the output
  int batch_end_ = 0;
  int rows_taken_ = 0;
};

}  // namespace huffjpeg::resize
