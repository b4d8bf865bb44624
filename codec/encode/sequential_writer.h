// The bit side of the encoder for a sequential file: strips -> symbols -> bits, on all threads.
#pragma once

#include <functional>
#include <vector>

#include "codec/entropy/write/scan_writer.h"
#include "codec/entropy/write/sequential_symbols.h"
#include "codec/frame/scan.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

// Scans that carry all of every component between them: one if the MCU is small enough, else one a
// component. Luma gets the Huffman tables in slot 0, and chroma those in slot 1.
std::vector<Scan> whole_scans(const Frame& frame, int restart_interval);

class SequentialWriter {
 public:
  // Called on the caller's thread before strips `first` to `end` - 1 are taken from the source.
  // It may take away what has been written so far.
  using BeforeBatch = std::function<void(int first, int end)>;

  SequentialWriter(const Frame& frame, const Scan& scan, StripSource source, ThreadPool& pool,
                   BeforeBatch before_batch);

  // Appends the scan with its header, in one pass: each batch is written and forgotten.
  void write_in_one_pass(const CodeBook& book, Bytes& out);

  // Counts for codes that are near optimal and still allow that: from one row in `spacing`, and
  // never 0 for a symbol that another row could hold.
  SymbolCounts estimate_counts(int spacing);

  // Optimal codes take two passes: form and count all its symbols, then write them, as often as
  // there are codes to try.
  SymbolCounts form_all();
  void write_formed(const CodeBook& book, Bytes& out);

 private:
  struct Workspace {
    Buffer<dct::Block> blocks;
    Buffer<std::int16_t> lists;
  };

  void form_row(int row, int thread, RowSymbols& out);
  void form_batch(int first, int count, RowSymbols* rows);
  void write_batch(const RowSymbols* rows, int count, const CodeBook& book, ScanWriter& writer);

  const Frame& frame_;
  const Scan& scan_;
  const ScanLayout layout_;
  StripSource source_;
  ThreadPool& pool_;
  BeforeBatch before_batch_;
  int batch_rows_;
  std::vector<Workspace> workspaces_;  // one for each thread
  std::vector<RowSymbols> rows_;
  std::vector<CodedPiece> coded_;  // one for each row of a batch
  DcPredictors predictors_{};
};

}  // namespace huffjpeg
