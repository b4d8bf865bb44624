#include "codec/decode/block_reader.h"

#include <algorithm>
#include <cstring>

namespace huffjpeg {
namespace {

dct::Block* clear(dct::Block* strip, const Frame& frame) {
  std::memset(static_cast<void*>(strip), 0, frame.strip_blocks * sizeof(dct::Block));
  return strip;
}

}  // namespace

BlockReader::BlockReader(Input& input, Diagnostics& diagnostics)
    : source_(input, diagnostics),
      sequential_(source_, diagnostics),
      progressive_(source_, coefficients_, nonzero_),
      arithmetic_(source_, coefficients_),
      lossless_(source_, coefficients_) {}

void BlockReader::start(const Frame& frame, const Task& task) {
  frame_ = &frame;
  task_ = task;
  placed_strips_ = 0;
  serial_ = nullptr;
  if (frame.process == Process::progressive) serial_ = &progressive_;
  if (frame.process == Process::lossless) serial_ = &lossless_;
  if (frame.coding == Coding::arithmetic) serial_ = &arithmetic_;
  if (!task_.keep_all) return;
  coefficients_.prepare(frame);
  if (task_.is_done_elsewhere) return;
  coefficients_.zero();
  if (serial_ == &progressive_) nonzero_.fill_with_zeros(frame.blocks());
}

dct::Order BlockReader::order() const {
  const bool weaves = task_.may_weave && !task_.keep_all && serial_ == nullptr;
  return weaves ? dct::Order::woven : dct::Order::zigzag;
}

void BlockReader::begin_scan(const Scan& scan, const ScanCodes& codes, int threads) {
  source_.start(*frame_, scan, codes);
  if (serial_ != nullptr) {
    if (!task_.keep_all) coefficients_.prepare(*frame_, 2 * threads);
    serial_->start(task_.uses);
  } else {
    sequential_.start(threads, task_.keep_all ? source_.layout.rows : task_.strips, order());
  }
  has_helpers_ = threads > 1;
}

BlockReader::Advance BlockReader::advance(ThreadPool& pool) {
  if (serial_ != nullptr ? !advance_serial() : !advance_sequential(pool))
    return Advance::needs_input;
  const bool has_wanted_strips =
      task_.strips < frame_->strips && !task_.keep_all && strips_ready() == task_.strips;
  return is_finished() || (serial_ != nullptr && has_wanted_strips) ? Advance::end_of_scan
                                                                    : Advance::working;
}

bool BlockReader::is_finished() const {
  return serial_ != nullptr ? serial_->is_finished() : sequential_.is_finished();
}

// Each of these two is false if it got nowhere for lack of input.
bool BlockReader::advance_sequential(ThreadPool& pool) {
  const int first_row = sequential_.finished_rows();
  task_.keep_all ? sequential_.runs().clear() : sequential_.runs().keep_row(first_row);
  if (!sequential_.advance(pool)) return false;
  if (task_.keep_all) store_batch(first_row, pool);
  return true;
}

bool BlockReader::advance_serial() {
  const ScanLayout& layout = source_.layout;
  if (task_.keep_all) return serial_->advance(layout.rows);
  const int ready = strips_ready();
  for (; placed_strips_ < std::min(ready + coefficients_.strips(), task_.strips); ++placed_strips_)
    clear(coefficients_.strip(placed_strips_), *frame_);
  return serial_->advance(std::min(placed_strips_ * layout.rows_in_strip, layout.rows)) ||
         strips_ready() > ready;
}

int BlockReader::finished_rows() const {
  return serial_ != nullptr ? serial_->finished_rows() : sequential_.finished_rows();
}

void BlockReader::store_batch(int first_row, ThreadPool& pool) {
  const ScanLayout& layout = source_.layout;
  pool.run(std::min(sequential_.finished_rows() + 1, layout.rows) - first_row, [&](int i, int) {
    const int row = first_row + i;
    sequential_.runs().scatter(row, layout.origin(coefficients_.strip(layout.strip_of(row)), row));
  });
  if (task_.uses != nullptr) sequential_.runs().count_symbols(task_.uses);
}

int BlockReader::strips_ready() const {
  if (is_finished()) return task_.strips;
  const int strips = source_.layout.strip_of(finished_rows());
  // After damage, a serial decoder may have jumped past the strips that have a place.
  return serial_ == nullptr || task_.keep_all ? strips : std::min(strips, placed_strips_);
}

const dct::Block* BlockReader::operator()(int strip, dct::Block* scratch, int thread) {
  if (task_.keep_all) return coefficients_.strip(strip);
  if (serial_ != nullptr)
    return strip < placed_strips_ ? coefficients_.strip(strip) : clear(scratch, *frame_);
  // The caller's thread finds this batch's tokens in its own cache, and so finishes its strips
  // before the helpers do. It uses that time to fetch the next batch's bytes.
  if (thread == 0 && has_helpers_) sequential_.read_ahead();
  sequential_.runs().scatter(strip,
                             order() == dct::Order::woven ? scratch : clear(scratch, *frame_));
  return scratch;
}

}  // namespace huffjpeg
