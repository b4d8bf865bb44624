// A file that is to be replaced by something made from it. If another program changes it
// meanwhile, as by saving a caption or copying the rest of it, replacing it would lose that.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <string>

#include "tools/jpegtool/files/file_io.h"

namespace huffjpeg::files {

// Each member throws a FileError that says why the file must be left alone.
class InputSnapshot {
 public:
  // Notes what the file holds, so do this before reading it.
  explicit InputSnapshot(const std::string& path);

  // `path` must lead to the same file, which has the same size and time, and no writer.
  void require_at(const std::string& path) const;
  // Times can be coarse, and some editors put them back, so this reads the file again.
  void require_same_bytes() const;

 private:
  [[noreturn]] void refuse_to_replace(const char* cause) const;
  void require_no_writer() const;
  std::uint32_t checksum() const;

  std::string path_;
  InputFile file_;  // kept open, so that no other file can get its number
  struct stat status_ {};
  std::uint32_t checksum_ = 0;
};

}  // namespace huffjpeg::files
