#include "codec/decode/sequential_readers.h"

#include <algorithm>

namespace huffjpeg {

void PassingReader::start(const BlockTask& task, int threads) {
  decoder_.start(threads, task.strips, task.places);
  has_helpers_ = threads > 1;
}

bool PassingReader::advance(ThreadPool& pool) {
  decoder_.runs().keep_row(finished_rows());
  return decoder_.advance(pool);
}

void PassingReader::scatter(int strip, dct::Block* blocks, int thread) {
  // The caller's thread finds this batch's tokens in its own cache, and so finishes its strips
  // before the helpers do. It uses that time to fetch the next batch's bytes.
  if (thread == 0 && has_helpers_) decoder_.read_ahead();
  decoder_.runs().scatter(strip, blocks);
}

void KeepingReader::start(const BlockTask& task, int threads) {
  decoder_.start(threads, source_.layout.rows, Places::zigzag);
  uses_ = task.uses;
}

bool KeepingReader::advance(ThreadPool& pool) {
  const ScanLayout& layout = source_.layout;
  TokenRuns& runs = decoder_.runs();
  const int first = finished_rows();
  runs.clear();
  if (!decoder_.advance(pool)) return false;
  const int end = std::min(finished_rows() + 1, layout.rows);
  for (int row = first; row < end; ++row) {  // here, since two threads' rows may share a strip
    if (!runs.of(row).empty()) store_.open(layout.strip_of(row));
  }
  pool.run(end - first, [&](int i, int) {
    const int row = first + i;
    if (!runs.of(row).empty())
      runs.scatter(row, layout.origin(store_.open(layout.strip_of(row)), row));
  });
  if (uses_ != nullptr) runs.count_symbols(uses_);
  return true;
}

}  // namespace huffjpeg
