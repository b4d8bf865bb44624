// Resizes a picture as its rows come, and never holds it whole.
//
// The pass across comes first, as in Pillow. It is left to whoever makes the rows, since a decoder
// can do it on planes, and on all threads. The pass down is done here. An output row is summed when
// the last of its input rows has come. If those must make way for others before that, their part of
// the sum is kept. All sums are of whole numbers, so the result does not depend on how many rows
// come at a time.
#pragma once

#include <cstdint>

#include "codec/resize/across.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg::resampling {

struct Task {
  // For a picture that becomes much wider and much shorter. The usual order would make one in
  // between that is far larger than both the input and the output.
  bool goes_down_first() const;

  Side across;
  Side down;
  Size output;
  ResizeFilter filter = ResizeFilter::lanczos;
};

class Resizer {
 public:
  // About what it allocates on one thread, with the pass across.
  static std::uint64_t bytes_needed(const Task& task, PixelFormat format);

  // `bits` is the precision of a format of 16 bits.
  void start(const Task& task, PixelFormat format, int bits, Precision across = Precision::usual);
  // The weights of the pass across that rows must have been through when they are added, if any.
  const Weights* first_pass() const { return goes_down_first_ ? nullptr : &across_; }

  // While no output is ready: write input rows into room(), and add() their number. It has space
  // for `rows` of them, or for 32 if that is less, and perhaps for no more.
  MutableImageView room(int rows, ThreadPool& pool);
  void add(int rows) { rows_added_ += rows; }
  int rows_added() const { return rows_added_; }

  int rows_ready() const { return rows_from(rows_added_) - rows_made_; }
  // Fills the view with the next output rows, which must be ready.
  void make(const MutableImageView& out, ThreadPool& pool);
  int rows_made() const { return rows_made_; }

  // How many rows of the output depend only on the first `input_rows`.
  int rows_from(int input_rows) const { return down_.outputs_from(input_rows); }

 private:
  void sum(int y, std::uint8_t* out);

  Weights across_;
  Weights down_;
  bool goes_down_first_ = false;
  PixelFormat format_ = PixelFormat::rgb;
  int bits_ = 0;
  int width_ = 0;  // of the rows in the pass down
  int samples_ = 0;

  Buffer<std::uint8_t> held_memory_;
  MutableImageView held_;  // room for the input rows from `first_held_` on
  int first_held_ = 0;
  int rows_added_ = 0;
  int rows_made_ = 0;
  // What earlier rows gave to the output rows that are not made yet, in a ring of so many rows.
  Buffer<std::int32_t> open_sums_;
  int ring_rows_ = 0;

  // These two are only for a picture that goes down first.
  Buffer<std::uint8_t> summed_;
  PassAcross last_pass_;
};

}  // namespace huffjpeg::resampling
