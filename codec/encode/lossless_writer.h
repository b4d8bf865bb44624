// The encoder for a lossless scan (T.81 annex H): rows of samples -> errors -> symbols -> bits.
//
// The rows are read twice, to count the symbols and to write them, so nothing is kept.
#pragma once

#include "codec/entropy/write/scan_writer.h"
#include "codec/support/progress.h"
#include "codec/support/reused_list.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

class LosslessWriter {
 public:
  // Gives row `y`: for each pixel, a sample of each of the scan's members. Threads call it at once.
  using RowOf = FunctionRef<void(int y, std::uint16_t* samples)>;

  explicit LosslessWriter(ThreadPool& pool) : pool_(pool) {}

  // Appends the scan with its header, in optimal codes. No component may be subsampled. If the scan
  // has no predictor, it gets the one that does best on a sample of the rows.
  void write(const Frame& frame, const Scan& scan, RowOf row_of, ProgressRange progress,
             Bytes& out);

 private:
  struct Workspace {
    Buffer<std::uint16_t> lines;  // a row, and the one above it
    int row = 0;                  // which that is
    Buffer<std::int16_t> errors;
    Symbols symbols;
    SymbolCounts counts{};
  };

  const Symbols& form_row(int y, RowOf row_of, Workspace& own) const;
  const SymbolCounts& count_rows(int spacing, RowOf row_of, ProgressRange progress);
  std::uint64_t choose_tables(const SymbolCounts& counts);
  void choose_predictor(RowOf row_of);

  ThreadPool& pool_;
  const Frame* frame_ = nullptr;
  Scan scan_;
  std::size_t samples_in_row_ = 0;
  int rows_in_share_ = 0;           // what a thread takes at a time
  Buffer<std::int16_t> positions_;  // of a row's samples, as lists_to_symbols() takes them
  CodeBook book_;
  ScanWriter writer_;
  ReusedList<Workspace> workspaces_;  // one for each thread
};

}  // namespace huffjpeg
