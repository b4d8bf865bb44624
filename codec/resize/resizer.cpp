#include "codec/resize/resizer.h"

#include <algorithm>
#include <cassert>

#include "codec/color/rows.h"
#include "codec/resize/sum_rows.h"

namespace huffjpeg::resampling {
namespace {

// The rows that are held are so many batches. More would be summed in parts less often, and would
// leave the cache.
constexpr int kBatchesHeld = 2;

// For a thread. A batch of narrow input rows would be huge once it is enlarged.
int most_rows_in_batch(int width) { return std::max(32, (1 << 18) / width); }

}  // namespace

bool Task::goes_down_first() const {
  constexpr int kMostWaste = 8;
  const auto area = [](std::int64_t width, std::int64_t height) { return width * height; };
  return area(output.width, down.samples) / kMostWaste >
         area(across.samples, down.samples) + area(output.width, output.height);
}

std::uint64_t Resizer::bytes_needed(const Task& task, PixelFormat format) {
  constexpr int kForWeights = 48;  // for each sample along a side
  const int summed_width = task.goes_down_first() ? task.across.samples : task.output.width;
  const int rows_held =
      kBatchesHeld * std::min(most_rows_in_batch(summed_width), task.down.samples);
  const std::uint64_t width = summed_width + kVectorSlack;
  const std::uint64_t sides = std::uint64_t{1} * std::max(task.across.samples, task.output.width) +
                              std::max(task.down.samples, task.output.height);
  const int ring_rows = Weights::most_reached(task.down, task.output.height);
  return bytes_per_pixel(format) * width * (rows_held + sizeof(std::int32_t) * ring_rows) +
         PassAcross::bytes_needed(task.across.samples, task.output.width, format) +
         kForWeights * sides;
}

void Resizer::start(const Task& task, PixelFormat format, int bits, Precision across) {
  across_.start(task.across, task.output.width, task.filter, across);
  down_.start(task.down, task.output.height, task.filter);
  goes_down_first_ = task.goes_down_first();
  format_ = format;
  bits_ = bits;
  width_ = goes_down_first_ ? across_.inputs() : across_.outputs();
  samples_ = width_ * bytes_per_pixel(with_bits(format, 8));
  ring_rows_ = Weights::most_reached(task.down, task.output.height);
  open_sums_.grow(std::int64_t{ring_rows_} * round_up(samples_, kVectorSlack));
  held_ = {};
  first_held_ = rows_added_ = rows_made_ = 0;
}

MutableImageView Resizer::room(int rows, ThreadPool& pool) {
  assert(rows_ready() == 0 && rows > 0);
  rows = std::min(rows, most_rows_in_batch(width_) * pool.size());
  if (rows_added_ - first_held_ + rows > held_.height) {
    int end = rows_made_;
    while (end < down_.outputs() && down_.first(end) < rows_added_) ++end;
    pool.run(end - rows_made_, [&](int i, int) { sum(rows_made_ + i, nullptr); });
    first_held_ = rows_added_;
    held_ = rows_in(held_memory_, {width_, std::max(held_.height, kBatchesHeld * rows)}, format_);
  }
  return some_rows(held_, rows_added_ - first_held_, rows);
}

void Resizer::make(const MutableImageView& out, ThreadPool& pool) {
  assert(out.height <= rows_ready());
  const MutableImageView summed =
      goes_down_first_ ? rows_in(summed_, {width_, out.height}, format_) : out;
  pool.run(out.height, [&](int i, int) { sum(rows_made_ + i, summed.row(i)); });
  if (goes_down_first_) last_pass_.resize(summed, across_, bits_, out);
  rows_made_ += out.height;
}

// Adds the held rows to output row `y`. It goes to `out` if that is given, and otherwise stays
// open.
void Resizer::sum(int y, std::uint8_t* out) {
  const int first = std::max(first_held_, down_.first(y));
  std::int32_t* const open =
      &open_sums_[static_cast<std::size_t>(y % ring_rows_) * round_up(samples_, kVectorSlack)];
  const RowSum rows{.rows = held_.row(first - first_held_),
                    .stride = held_.stride,
                    .weights = down_.weights(y) + (first - down_.origin(y)),
                    .count = std::min(rows_added_, down_.end(y)) - first,
                    .width = samples_,
                    .so_far = down_.first(y) < first_held_ ? open : nullptr,
                    .for_later = out == nullptr ? open : nullptr,
                    .out = out};
  has_16_bits(format_) ? plain::sum_rows<std::uint16_t>(rows, (1 << bits_) - 1) : sum_rows(rows);
}

}  // namespace huffjpeg::resampling
