// Decodes all the scans of a progressive file together, a few strips at a time.
//
// One scan after another would sweep the coefficients of the whole image through the cache ten
// times, on one thread. Here each thread has a *leg*: some consecutive scans. It takes a batch of
// strips through those, and hands it on to the next thread.
//
// That needs the whole file at once, and it judges nothing: at the first sign of anything odd it
// gives up, and CoefficientReader reads the scans in the ordinary way.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "codec/decode/progression.h"
#include "codec/entropy/read/progressive_decoder.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

class ScanRelay {
 public:
  enum class Race { running, finished, gave_up };

  // On a new relay, finds the scans. False if this is not a file for a relay.
  bool plan(ByteSpan file, const Frame& frame, const Limits& limits, UnseenDetail unseen,
            BlockStore& store);

  // The store must have room for the whole frame.
  Race advance(ThreadPool& pool);
  // Frees its memory, once it has ended.
  void release() { runners_.clear(); }
  // Of the work, from 0 to 1.
  double progress() const { return progress_; }

 private:
  // One scan, with a reader of its own.
  struct Runner {
    explicit Runner(BlockStore& store) : decoder(source, store) {}
    bool is_sound() const;

    std::array<huffman::DhtTable, kMaxComponents> tables;  // a later scan may redefine the file's
    std::size_t bytes = 0;
    int leg = 0;
    Input input;
    Diagnostics diagnostics;
    ScanSource source{input, diagnostics};
    ProgressiveDecoder decoder;
  };

  void share_among(int threads);
  void run_leg(int leg, int end_strip);

  const Frame* frame_ = nullptr;
  std::vector<std::unique_ptr<Runner>> runners_;
  int legs_ = 0;
  int step_ = 0;
  double progress_ = 0;
};

}  // namespace huffjpeg
