// The bit side of the decoder: from the bytes of a file to quantized blocks. It works in batches,
// and can stop after any of them, or wherever the input runs out.
#pragma once

#include <array>
#include <cstdint>

#include "codec/entropy/read/arithmetic_decoder.h"
#include "codec/entropy/read/lossless_decoder.h"
#include "codec/entropy/read/progressive_decoder.h"
#include "codec/entropy/read/sequential_decoder.h"

namespace huffjpeg {

class CoefficientReader {
 public:
  enum class Advance { needs_input, working, end_of_scan, finished };

  CoefficientReader(Input& input, Diagnostics& diagnostics, const Limits& limits);

  // Prepares for another image. `in_stream` lets anything stand before it.
  void reset(bool in_stream = false) { markers_.reset(in_stream); }

  // Reads up to the first scan's data. False if it needs more input.
  bool read_header() { return markers_.next_scan() == Search::found; }
  MarkerReader& markers() { return markers_; }
  const MarkerReader& markers() const { return markers_; }
  const Frame& frame() const { return markers_.frame(); }

  // ---- After the header ----

  // Whether each strip is final as soon as it is read, so that none need be kept.
  bool has_one_scan() const;
  // Whole-image coefficients, and what goes with them.
  std::uint64_t coefficient_bytes() const { return frame().blocks() * (sizeof(dct::Block) + 8); }
  // Throws if the image has too many pixels.
  void check_size() const;
  // How many threads to use, given that the caller will allocate `other_bytes`. Throws if even one
  // would pass the memory limit.
  int plan_threads(int requested, std::uint64_t other_bytes) const;

  struct Task {
    int strips = 0;              // that are wanted, from the top
    bool keep_all = false;       // the coefficients, even of a file with one scan
    MemberUses* uses = nullptr;  // if so, where to count each member's symbols
  };
  void start(const Task& task);

  // Does a batch of work. The ends of scans are told only if the coefficients are kept, and
  // markers() then still stands at that scan. Strips that were ready before are gone afterwards,
  // unless they are kept.
  Advance advance(ThreadPool& pool);
  // Of the work, from 0 to 1.
  double progress() const;
  // Of the latest scan's coded data, without stuffing and markers.
  std::size_t scan_bytes() const { return source_.intervals.bytes_used(); }

  // Those that are final, from the top.
  int strips_ready() const;
  // A StripSource: of strips that are ready, each once; or if they are kept, of any at any time.
  const dct::Block* operator()(int strip, dct::Block* scratch, int thread);
  bool keeps_all() const { return task_.keep_all; }
  Coefficients& coefficients() { return coefficients_; }

 private:
  enum class Phase { before_first_scan, in_scan, between_scans, finished };

  void begin_scan(const ThreadPool& pool);
  Advance advance_scan(ThreadPool& pool);
  bool advance_sequential(ThreadPool& pool);
  bool advance_serial();
  int finished_rows() const;
  void hold_unfinished_strip();
  void store_batch(int first_row, ThreadPool& pool);
  void note_scan();
  double share_received() const;
  Search next_scan();
  void judge_end();

  Input& input_;
  Diagnostics& diagnostics_;
  const Limits& limits_;
  MarkerReader markers_;
  ScanSource source_;
  Coefficients coefficients_;
  SequentialDecoder sequential_;
  ProgressiveDecoder progressive_;
  ArithmeticDecoder arithmetic_;
  LosslessDecoder lossless_;
  SerialDecoder* serial_ = nullptr;  // one of those three, unless the frame is for `sequential_`

  Task task_;
  Phase phase_ = Phase::finished;
  bool has_helpers_ = false;
  // A batch ends in the middle of a strip. That strip is held as blocks, for the next to finish.
  Buffer<dct::Block> unfinished_;
  int unfinished_strip_ = -1;
  // A serial decoder writes blocks, and unless all are kept, `coefficients_` has room for only a
  // few strips. Those before this one have been given a place there.
  int placed_strips_ = 0;
  // For each coefficient of each component, how many low bits have yet to come.
  static constexpr std::uint8_t kNotBegun = 16;
  std::array<std::array<std::uint8_t, dct::kBlockSize>, kMaxComponents> bits_to_come_{};
  double share_before_scan_ = 0;
  double share_after_scan_ = 0;
};

}  // namespace huffjpeg
