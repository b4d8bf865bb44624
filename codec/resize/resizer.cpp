#include "codec/resize/resizer.h"

#include <algorithm>
#include <cassert>

namespace huffjpeg::resampling {

std::uint64_t Resizer::bytes_needed(const Task& task, PixelFormat format) {
  constexpr int kForWeights = 32;  // for each sample along a side
  const std::uint64_t width = std::max(task.across.samples, task.output.width) + kVectorSlack;
  const std::uint64_t sums = std::uint64_t{4} *
                             Weights::most_reached(task.down, task.output.height) *
                             (task.across.samples + kVectorSlack);
  return bytes_per_pixel(format) * (3 * kBatchRows * width + sums) +
         kForWeights * (width + std::max(task.down.samples, task.output.height));
}

void Resizer::start(const Task& task, PixelFormat format, int precision) {
  across_.start(task.across, task.output.width, task.filter);
  down_.start(task.down, task.output.height, task.filter);
  format_ = format;
  largest_sample_ = (1 << precision) - 1;
  const int sample_bytes = has_16_bits(format) ? 2 : 1;
  channels_ = bytes_per_pixel(format) / sample_bytes;
  input_samples_ = round_up(across_.inputs() * channels_, kVectorSlack);
  output_samples_ = round_up(task.output.width * channels_, kVectorSlack);
  stride_ =
      stride_for_columns(std::ptrdiff_t{std::max(input_samples_, output_samples_)} * sample_bytes);
  column_stride_ = kBatchRows * sample_bytes;

  ring_rows_ = Weights::most_reached(task.down, task.output.height);
  open_rows_.grow(std::int64_t{ring_rows_} * input_samples_);
  batch_.fill_with_zeros(std::int64_t{stride_} * kBatchRows);
  columns_.grow(std::int64_t{column_stride_} * input_samples_);
  new_columns_.fill_with_zeros(std::int64_t{column_stride_} * output_samples_);
  rows_added_ = rows_summed_ = batch_end_ = rows_taken_ = 0;
}

void Resizer::add(const ImageView& rows) {
  assert(!has_rows() && rows.height <= rows_wanted());
  const int top = rows_added_;
  rows_added_ += rows.height;
  for (int y = rows_summed_; y < down_.outputs() && down_.first(y) < rows_added_; ++y) {
    const int first = std::max(top, down_.first(y));
    const int count = std::max(0, std::min(rows_added_, down_.end(y)) - first);
    // Rows of the next batch may be complete too. They wait as sums.
    const bool ends = down_.end(y) <= rows_added_ && y < next_batch_end();
    std::int32_t* open = &open_rows_[static_cast<std::size_t>(y % ring_rows_) * input_samples_];
    sum({.rows = count > 0 ? rows.row(first - top) : nullptr,
         .stride = rows.height > 1 ? rows.row(1) - rows.row(0) : 0,
         .weights = count > 0 ? down_.weights(y) + (first - down_.first(y)) : nullptr,
         .count = count,
         .width = across_.inputs() * channels_,
         .so_far = down_.first(y) < top ? open : nullptr,
         .for_later = ends ? nullptr : open,
         .out = ends ? &batch_[y % kBatchRows * stride_] : nullptr});
    rows_summed_ += int{ends};
  }
  if (rows_summed_ < next_batch_end()) return;
  resize_across();
  batch_end_ = rows_summed_;
}

// Transposed, each channel of each pixel is a row.
void Resizer::resize_across() {
  transpose_samples(
      {batch_.data(), stride_, input_samples_, kBatchRows, columns_.data(), column_stride_});
  for (int x = 0; x < across_.outputs(); ++x) {
    for (int c = 0; c < channels_; ++c) {
      sum({.rows = &columns_[(across_.first(x) * channels_ + c) * column_stride_],
           .stride = channels_ * column_stride_,
           .weights = across_.weights(x),
           .count = across_.end(x) - across_.first(x),
           .width = kBatchRows,
           .out = &new_columns_[(x * channels_ + c) * column_stride_]});
    }
  }
  transpose_samples(
      {new_columns_.data(), column_stride_, kBatchRows, output_samples_, batch_.data(), stride_});
}

MutableImageView Resizer::take(int most) {
  const MutableImageView rows{&batch_[rows_taken_ % kBatchRows * stride_], across_.outputs(),
                              std::min(most, batch_end_ - rows_taken_), stride_, format_};
  rows_taken_ += rows.height;
  return rows;
}

void Resizer::sum(const RowSum& rows) const {
  has_16_bits(format_) ? plain::sum_rows<std::uint16_t>(rows, largest_sample_) : sum_rows(rows);
}

void Resizer::transpose_samples(const Transposing& work) const {
  has_16_bits(format_) ? plain::transpose<std::uint16_t>(work) : transpose(work);
}

}  // namespace huffjpeg::resampling
