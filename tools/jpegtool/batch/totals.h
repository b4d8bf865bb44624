// How a command on many files has gone so far, and the line that says so.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "tools/jpegtool/batch/file_record.h"
#include "tools/jpegtool/batch/folders.h"

namespace huffjpeg::jpegtool {

// What a search of folders has skipped.
struct IgnoredFiles {
  void count(const SkippedFile& file);
  // For a closing line, such as "3 other files skipped (2 MP4)".
  std::vector<std::string> phrases() const;

  std::size_t hidden = 0;                        // files and folders, not counting what is in those
  std::size_t others = 0;                        // files
  std::map<std::string, std::size_t> formats{};  // of the others
};

struct Totals {
  // Call it once for each input. It counts one that was not written, and prints the record if
  // `prints_json`. The caller holds the lock, or is the only thread.
  void finish(const FileRecord& record);

  bool prints_json = false;
  // Held while an output takes its place and is counted, so that the two never disagree.
  std::mutex lock;

  std::size_t written = 0;
  std::size_t replaced = 0;   // of those written
  std::size_t damaged = 0;    // likewise
  std::size_t unchanged = 0;  // since the file already had the output's bytes
  std::size_t skipped = 0;    // under --skip-existing or --update
  std::size_t failed = 0;
  IgnoredFiles ignored;
  std::uint64_t bytes_read = 0;
  std::uint64_t bytes_written = 0;

  // A batch tells once of each thing that it drops, with the number of files.
  void count_dropped(const std::string& path, const std::string& message);
  void report_dropped() const;
  std::string closing_line(bool is_dry_run) const;

  struct Dropped {
    std::string first_path;
    std::size_t files = 0;
  };
  std::map<std::string, Dropped> dropped;  // by message
};

}  // namespace huffjpeg::jpegtool
