#include "codec/decode/block_reader.h"

namespace huffjpeg {
namespace {

bool is_serial(const Frame& frame) {
  return frame.coding == Coding::arithmetic || frame.process == Process::progressive ||
         frame.process == Process::lossless;
}

}  // namespace

dct::Order BlockReader::order_for(const Frame& frame, const BlockTask& task) {
  return is_serial(frame) || task.keep_all ? dct::Order::zigzag : order_of(task.places);
}

void BlockReader::start(const Frame& frame, const BlockTask& task) {
  frame_ = &frame;
  task_ = task;
  if (is_serial(frame)) {
    reader_ = &serial_;
  } else {
    reader_ = task.keep_all ? static_cast<ScanReader*>(&keeping_) : &passing_;
  }
  if (task.keep_all) store_.prepare(frame, frame.strips);
}

void BlockReader::begin_scan(const Scan& scan, const ScanCodes& codes, int threads) {
  source_.start(*frame_, scan, codes, task_.short_data);
  reader_->start(task_, threads);
}

Advance BlockReader::advance(ThreadPool& pool) {
  if (!reader_->advance(pool)) return Advance::needs_input;
  return reader_->is_finished() ? Advance::end_of_scan : Advance::working;
}

int BlockReader::strips_ready() const {
  return reader_->is_finished() ? task_.strips : source_.layout.strip_of(finished_rows());
}

const dct::Block* BlockReader::operator()(int strip, dct::Block* scratch, int thread) {
  const bool is_passing = reader_ == &passing_;
  if (const dct::Block* stored = is_passing ? nullptr : store_.find(strip)) return stored;
  if (order() != dct::Order::woven) set_to_zero(scratch, frame_->strip_blocks);
  if (is_passing) passing_.scatter(strip, scratch, thread);
  return scratch;
}

}  // namespace huffjpeg
