// The bit side of the decoder: walks a file from scan to scan, has BlockReader decode each, and
// judges whether the scans add up to a whole picture.
#pragma once

#include <cstdint>

#include "codec/decode/block_reader.h"
#include "codec/decode/progression.h"
#include "codec/decode/scan_relay.h"
#include "codec/markers/marker_reader.h"

namespace huffjpeg {

class CoefficientReader {
 public:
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
  // Whole-image coefficients, with the word that ProgressiveDecoder keeps for each block.
  std::uint64_t coefficient_bytes() const {
    return frame().blocks() * (sizeof(dct::Block) + sizeof(std::uint64_t));
  }
  // Throws if the image has too many pixels.
  void check_size() const;
  // How many threads to use, given that the caller will allocate `other_bytes`. Throws if even one
  // would exceed the memory limit.
  int plan_threads(int requested, std::uint64_t other_bytes);

  // The coefficients of a file with several scans are kept, whatever the task says. Scans that hold
  // only unseen detail are passed over. A caller that has the whole file, and will not look at the
  // picture between scans, may give it, and all the scans may then be decoded together.
  void start(BlockTask task, UnseenDetail unseen = {}, ByteSpan whole_file = {});

  // Does a batch of work. The ends of scans are told only if the coefficients are kept, and
  // markers() then still stands at that scan. Strips that were ready before are gone afterwards,
  // unless they are kept.
  Advance advance(ThreadPool& pool);
  // Of the work, from 0 to 1.
  double progress() const;
  const Progression& progression() const { return progression_; }

  // Those that are final, from the top.
  int strips_ready() const;
  bool keeps_all() const { return blocks_.task().keep_all; }
  BlockReader& blocks() { return blocks_; }

 private:
  enum class Place {
    in_relay,
    before_first_scan,
    in_scan,
    in_skipped_scan,
    between_scans,
    finished
  };

  void advance_relay(ThreadPool& pool);
  void begin_scan(const ThreadPool& pool);
  Advance advance_scan(ThreadPool& pool);
  void note_scan();
  bool is_worth_decoding(const Scan& scan);
  Search next_scan();
  void judge_end();

  Input& input_;
  Diagnostics& diagnostics_;
  const Limits& limits_;
  MarkerReader markers_;
  BlockReader blocks_;
  ScanRelay relay_;
  UnseenDetail unseen_;
  Place place_ = Place::finished;
  bool relay_has_finished_ = false;  // so that only the headers are left to read

  Progression progression_;
  int overlaps_ = 0;  // scans that both added bits and repeated some
  double share_before_scan_ = 0;
  double share_after_scan_ = 0;
};

}  // namespace huffjpeg
