// Counts what reading one image holds in memory, against Limits::max_memory.
#pragma once

#include "codec/support/buffer.h"
#include "codec/support/failure.h"
#include "huffjpeg/options.h"

namespace huffjpeg {

class MemoryBudget {
 public:
  explicit MemoryBudget(const Limits& limits) : limits_(limits) {}

  void reset() { used_ = 0; }
  std::uint64_t limit() const { return std::min(limits_.max_memory, kMostBytes); }
  std::uint64_t spare() const { return limit() - std::min(used_, limit()); }

  // Adds to the count, or throws if that would exceed the limit.
  void count(std::uint64_t bytes) {
    if (bytes > spare()) {
      fail(ErrorCode::over_limit,
           "the image needs at least " + std::to_string(used_ + bytes) +
               " bytes of memory, over the limit of " + std::to_string(limit()),
           Remedy::max_memory);
    }
    used_ += bytes;
  }

 private:
  const Limits& limits_;
  std::uint64_t used_ = 0;
};

}  // namespace huffjpeg
