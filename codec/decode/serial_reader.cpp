#include "codec/decode/serial_reader.h"

#include <algorithm>

namespace huffjpeg {

void SerialReader::start(const BlockTask& task, int threads) {
  constexpr int kBlocksInBatch = 1 << 14;  // few enough that a caller who cancels hardly waits
  const Frame& frame = *source_.frame;
  const ScanLayout& layout = source_.layout;
  decoder_ = &progressive_;
  if (frame.process == Process::lossless) decoder_ = &lossless_;
  if (frame.coding == Coding::arithmetic) decoder_ = &arithmetic_;
  if (task.keep_all) {
    wanted_rows_ = layout.rows;
    strips_in_batch_ = divide_up(kBlocksInBatch, frame.strip_blocks);
  } else {
    wanted_rows_ = std::min(task.strips * layout.rows_in_strip, layout.rows);
    strips_in_batch_ = 2 * threads;
    store_.prepare(frame, strips_in_batch_);
  }
  decoder_->start(task.uses);
}

bool SerialReader::advance(ThreadPool&) {
  const ScanLayout& layout = source_.layout;
  const int first = layout.strip_of(finished_rows());
  const int end_row = std::min((first + strips_in_batch_) * layout.rows_in_strip, wanted_rows_);
  return decoder_->advance(end_row) || layout.strip_of(finished_rows()) > first;
}

// What follows the last row is judged only if that row is wanted.
bool SerialReader::is_finished() const {
  return decoder_->is_finished() ||
         (wanted_rows_ < source_.layout.rows && finished_rows() >= wanted_rows_);
}

}  // namespace huffjpeg
