// How a command on many files has gone so far, and the line that says so.
#pragma once

#include <cstddef>
#include <cstdint>
#include <mutex>
#include <string>

#include "tools/jpegtool/batch/folders.h"

namespace huffjpeg::jpegtool {

struct Totals {
  // Held while an output takes its place and is counted, so that the two never disagree.
  std::mutex lock;

  std::size_t written = 0;
  std::size_t replaced = 0;   // of those written
  std::size_t damaged = 0;    // likewise
  std::size_t unchanged = 0;  // since the output would have been the input again
  std::size_t skipped = 0;    // under --skip-existing
  std::size_t failed = 0;
  IgnoredFiles ignored;
  std::uint64_t bytes_read = 0;
  std::uint64_t bytes_written = 0;

  std::string closing_line(bool is_dry_run) const;
};

}  // namespace huffjpeg::jpegtool
