// The bit side of the encoder for a progressive file. Each scan gets its own optimal codes.
#pragma once

#include "codec/encode/scan_script.h"
#include "codec/entropy/write/scan_writer.h"
#include "codec/support/reused_list.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

class ProgressiveWriter {
 public:
  explicit ProgressiveWriter(ThreadPool& pool) : pool_(pool) {}

  // Appends the scans with their headers: those of the usual script, or of the best that a search
  // finds. Scans are coded side by side, one to a thread.
  void write(const Frame& frame, const Coefficients& coefficients, int restart_interval,
             bool search, Bytes& out);

 private:
  struct Workspace {
    // Forms the scan's symbols, and fits the codes to them.
    void form(const Frame& frame, const Scan& scan, const Coefficients& coefficients);

    ScanLayout layout;
    Symbols symbols;
    SymbolCounts counts{};
    CodeBook book;
    CodedPiece coded;
    ScanWriter writer;
  };

  void level_workspaces();

  ThreadPool& pool_;
  ReusedList<Workspace> workspaces_;  // one for each thread
  ReusedList<Bytes> scans_;
};

}  // namespace huffjpeg
