// From the coded data of a frame's scans to quantized blocks. It reads no header: its caller says
// what each scan is. It works in batches, and can stop after any of them, or wherever the input
// runs out.
#pragma once

#include "codec/decode/sequential_readers.h"
#include "codec/decode/serial_reader.h"

namespace huffjpeg {

// What a batch of reading came to. Only CoefficientReader, which reads the headers too, can tell
// that a file is `finished`.
enum class Advance { needs_input, working, end_of_scan, finished };

class BlockReader {
 public:
  BlockReader(Input& input, Diagnostics& diagnostics) : source_(input, diagnostics) {}

  // The frame must outlive its use.
  void start(const Frame& frame, const BlockTask& task);
  const BlockTask& task() const { return task_; }
  // The order of the strips that it gives. For woven ones, the scratch must be zero.
  static dct::Order order_for(const Frame& frame, const BlockTask& task);
  dct::Order order() const { return order_for(*frame_, task_); }

  // The input must be at the scan's data, and the tables must last until the scan ends.
  void begin_scan(const Scan& scan, const ScanCodes& codes, int threads);
  // Does a batch of work. Strips that were ready before are gone afterwards, unless they are kept.
  Advance advance(ThreadPool& pool);

  ScanSource& source() { return source_; }
  const ScanSource& source() const { return source_; }
  // Rows of the scan's MCUs that nothing later in it adds to.
  int finished_rows() const { return reader_->finished_rows(); }
  // Strips, from the top, that the scan is done with.
  int strips_ready() const;
  bool has_finished_scan() const { return reader_->is_finished(); }

  // This is a StripSource. Ask once for each strip that is ready; or if they are kept, for any at
  // any time.
  const dct::Block* operator()(int strip, dct::Block* scratch, int thread);
  BlockStore& store() { return store_; }
  // In place of that: the tokens of the latest batch, where strips are not kept.
  const TokenRuns& tokens() { return sequential_.runs(); }

 private:
  ScanSource source_;
  BlockStore store_;
  SequentialDecoder sequential_{source_};
  PassingReader passing_{source_, sequential_};
  KeepingReader keeping_{source_, sequential_, store_};
  SerialReader serial_{source_, store_};
  ScanReader* reader_ = &passing_;

  const Frame* frame_ = nullptr;
  BlockTask task_;
};

}  // namespace huffjpeg
