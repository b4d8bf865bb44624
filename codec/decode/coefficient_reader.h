// The bit side of the decoder: from a file to quantized coefficients, by strips or all at once.
#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "codec/markers/marker_reader.h"
#include "codec/support/progress.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

class CoefficientReader {
 public:
  // Reads the headers, and refuses an image with too many pixels.
  CoefficientReader(Input& input, Diagnostics& diagnostics, const Limits& limits,
                    MarkerReader::Observer observer = {});

  const MarkerReader& markers() const { return markers_; }
  const Frame& frame() const { return markers_.frame(); }

  // Whether each strip is final as soon as it is read, so that none need be kept.
  bool has_one_scan() const;

  // How many threads to use, given that the caller will allocate `other_bytes`. Throws if even one
  // would pass the memory limit.
  int plan_threads(int requested, std::uint64_t other_bytes) const;

  // Hands over strips `first` to `end` - 1, in order, until `wanted` strips have been.
  using StripSink = std::function<void(int first, int end, const StripSource& source)>;
  void read_strips(int wanted, ThreadPool& pool, ProgressRange progress, const StripSink& sink);

  // `after_scan` is called with markers() still at that scan, and is told how many bytes of coded
  // data it took, without stuffing and markers.
  Coefficients read_all(ThreadPool& pool, ProgressRange progress,
                        const std::function<void(std::size_t)>& after_scan = {});

  // Has read_all() count each scan's symbols there: one for each member.
  void count_symbols_in(MemberUses* uses) { uses_ = uses; }

  // Whole-image coefficients, and what goes with them.
  std::uint64_t coefficient_bytes() const { return frame().blocks() * (sizeof(dct::Block) + 8); }

 private:
  void stream_only_scan(int wanted, ThreadPool& pool, ProgressRange progress,
                        const StripSink& sink);
  std::size_t read_sequential_scan(Coefficients& coefficients, ThreadPool& pool,
                                   ProgressRange progress);
  void note_scan();
  bool next_scan();
  double share_received() const;

  Input& input_;
  Diagnostics& diagnostics_;
  Limits limits_;
  MarkerReader markers_;
  MemberUses* uses_ = nullptr;
  // For each coefficient of each component, how many low bits have yet to come.
  static constexpr int kNotBegun = 16;
  std::array<std::array<int, dct::kBlockSize>, kMaxComponents> bits_to_come_{};
};

}  // namespace huffjpeg
