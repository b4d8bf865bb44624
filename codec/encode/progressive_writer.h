// The bit side of the encoder for a progressive file. Each scan gets its own optimal codes.
#pragma once

#include "codec/encode/scan_script.h"
#include "codec/entropy/write/scan_writer.h"
#include "codec/perceptual/prices.h"
#include "codec/support/progress.h"
#include "codec/support/reused_list.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

// The working memory for one scan.
struct ProgressiveScan {
  // Forms the scan's symbols, and counts them. An estimate takes only some rows of a large scan.
  void form(const Frame& frame, const Scan& scan, StripSource strips, bool is_estimate = false);
  // Then this appends the scan with its header, in the book's codes.
  void write(const Frame& frame, const Scan& scan, Bytes& out);

  ScanLayout layout;
  Symbols symbols;
  SymbolCounts counts{};
  CodeBook book;
  CodedPiece coded;
  ScanWriter writer;
};

class ProgressiveWriter {
 public:
  explicit ProgressiveWriter(ThreadPool& pool) : pool_(pool) {}

  // Appends the scans with their headers: those of the usual script, or of the best that a search
  // finds. Scans are coded side by side, one to a thread.
  void write(const Frame& frame, const Coefficients& coefficients, int restart_interval,
             bool searches, ProgressRange progress, Bytes& out);

  // What each component's AC levels would cost in the script that a search finds.
  void price(const Frame& frame, const Coefficients& coefficients, int restart_interval,
             ProgressRange progress, std::span<perceptual::ScanPrices> prices);

 private:
  Script search(const Frame& frame, const Coefficients& coefficients, int restart_interval,
                ProgressRange progress);
  void level_workspaces();

  ThreadPool& pool_;
  ReusedList<ProgressiveScan> workspaces_;  // one for each thread
  ReusedList<Bytes> scans_;
};

}  // namespace huffjpeg
