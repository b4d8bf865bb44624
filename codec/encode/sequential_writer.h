// The bit side of the encoder for a sequential scan: strips -> symbols -> bits, on all threads.
#pragma once

#include "codec/entropy/write/scan_writer.h"
#include "codec/entropy/write/sequential_symbols.h"
#include "codec/frame/scan.h"
#include "codec/support/progress.h"
#include "codec/support/reused_list.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

class SequentialWriter {
 public:
  explicit SequentialWriter(ThreadPool& pool) : pool_(pool) {}

  void prepare(const Frame& frame, const Scan& scan);
  const Scan& scan() const { return scan_; }
  // Of MCUs: enough for the threads to share evenly, and few enough to stay in cache.
  int rows_in_batch() const { return batch_rows_; }

  // In one pass, where the codes are known beforehand: the scan's header; its next rows of MCUs, up
  // to `end`, each batch written and forgotten; and its last bits.
  void write_header(std::span<const TableDefinition> tables, Bytes& out);
  void write_rows(int end, StripSource source, const CodeBook& book, ProgressRange progress,
                  Bytes& out);
  void finish(Bytes& out) { writer_.finish(out); }

  // Counts for codes that are near optimal and still allow that: from one row in `spacing`, and
  // never 0 for a symbol that another row could hold. Those rows' symbols are kept for
  // write_rows().
  const SymbolCounts& estimate_counts(int spacing, StripSource source);

  // Optimal codes take two passes: form and count all the symbols, then write the whole scan, as
  // often as there are codes to try.
  const SymbolCounts& form_all(StripSource source, ProgressRange progress);
  void write_formed(const CodeBook& book, Bytes& out);
  // Frees those symbols.
  void release() { rows_ = {}; }

 private:
  struct Workspace {
    Buffer<dct::Block> blocks;
    SymbolScratch lists;
  };

  void form_row(int row, StripSource source, int thread, RowSymbols& out);
  void form_batch(int count, StripSource source, RowSymbols* rows);
  void write_batch(const RowSymbols* rows, int count, const CodeBook& book, Bytes& out);
  SymbolCounts& sum_counts();

  ThreadPool& pool_;
  const Frame* frame_ = nullptr;
  Scan scan_;
  ScanLayout layout_;
  int batch_rows_ = 0;
  int next_row_ = 0;
  DcPredictors predictors_{};
  ScanWriter writer_;

  ReusedList<Workspace> workspaces_;  // one for each thread
  std::vector<SymbolCounts> counts_;  // likewise
  ReusedList<RowSymbols> rows_;
  ReusedList<RowSymbols> samples_;  // of the middle row of every `spacing_`, if that is not 0
  int spacing_ = 0;
};

}  // namespace huffjpeg
