// From the coded data of a frame's scans to quantized blocks. It reads no header: its caller says
// what each scan is. It works in batches, and can stop after any of them, or wherever the input
// runs out.
#pragma once

#include "codec/entropy/read/arithmetic_decoder.h"
#include "codec/entropy/read/lossless_decoder.h"
#include "codec/entropy/read/progressive_decoder.h"
#include "codec/entropy/read/sequential_decoder.h"

namespace huffjpeg {

class BlockReader {
 public:
  enum class Advance { needs_input, working, end_of_scan };

  BlockReader(Input& input, Diagnostics& diagnostics);

  struct Task {
    int strips = 0;                  // that are wanted, from the top
    bool keep_all = false;           // the coefficients, as a frame with several scans must
    MemberUses* uses = nullptr;      // if so, where to count each member's symbols
    bool may_weave = false;          // the blocks of strips that are not kept
    bool is_done_elsewhere = false;  // so the coefficients only need room, and no scan will begin
  };
  // The frame must outlive its use.
  void start(const Frame& frame, const Task& task);
  const Task& task() const { return task_; }
  // Of the strips that it gives. For woven ones, the scratch must be zero.
  dct::Order order() const;

  // With the input at the scan's data. The tables must last until the scan ends.
  void begin_scan(const Scan& scan, const ScanCodes& codes, int threads);
  // Does a batch of work. Strips that were ready before are gone afterwards, unless they are kept.
  Advance advance(ThreadPool& pool);

  ScanSource& source() { return source_; }
  const ScanSource& source() const { return source_; }
  // Rows of the scan's MCUs that nothing later in it adds to.
  int finished_rows() const;
  // Strips, from the top, that the scan is done with.
  int strips_ready() const;

  // A StripSource: of strips that are ready, each once; or if they are kept, of any at any time.
  const dct::Block* operator()(int strip, dct::Block* scratch, int thread);
  Coefficients& coefficients() { return coefficients_; }

 private:
  bool is_finished() const;
  bool advance_sequential(ThreadPool& pool);
  bool advance_serial();
  void store_batch(int first_row, ThreadPool& pool);

  ScanSource source_;
  Coefficients coefficients_;
  Buffer<std::uint64_t> nonzero_;  // see ProgressiveDecoder
  SequentialDecoder sequential_;
  ProgressiveDecoder progressive_;
  ArithmeticDecoder arithmetic_;
  LosslessDecoder lossless_;
  SerialDecoder* serial_ = nullptr;  // one of those three, unless the frame is for `sequential_`

  const Frame* frame_ = nullptr;
  Task task_;
  bool has_helpers_ = false;

  // A serial decoder writes blocks, and unless all are kept, `coefficients_` has room for only a
  // few strips. Those before this one have been given a place there.
  int placed_strips_ = 0;
};

}  // namespace huffjpeg
