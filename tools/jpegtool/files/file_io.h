// Reading files, and writing them so that a failure loses nothing. The path "-" is standard input
// or output. Every function throws FileError when it fails.
#pragma once

#include <sys/stat.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <ctime>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "tools/jpegtool/files/buffer.h"

namespace huffjpeg::files {

// what() is "NAME: cause", with the name made safe for a terminal.
class FileError : public std::runtime_error {
 public:
  FileError(std::string_view path, std::string_view cause);
  const char* cause() const { return what() + cause_offset_; }

 private:
  std::size_t cause_offset_;
};

// How messages name an input: "standard input" for "-", otherwise the path, made printable.
std::string display_name(std::string_view path);

class InputFile {
 public:
  explicit InputFile(std::string path);
  ~InputFile();
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  // Returns the count of bytes read, which is less than `into` holds only at the end of the file.
  std::size_t read(std::span<std::uint8_t> into);
  // 0 when it is not known, as for a pipe.
  std::uint64_t size_hint() const;
  // Throws if the file is known to be larger, or `read_so_far` is.
  void require_at_most(std::uint64_t max_size, std::uint64_t read_so_far = 0) const;
  int descriptor() const { return descriptor_; }

 private:
  std::string path_;
  int descriptor_;
};

// A file of more than `max_size` bytes is an error.
Buffer read_file(const std::string& path,
                 std::uint64_t max_size = std::numeric_limits<std::uint64_t>::max());

class InputSnapshot;
class TemporaryFile;

// Writes to a temporary file, which takes the place of `path` at commit(). Until then a file that
// is already there stays as it was, whether the writer throws, the disk fills or a signal such as
// Ctrl-C ends the program. Symbolic links are followed, and a replaced file's owner, permissions,
// ACL and extended attributes are kept. Devices and pipes are written directly. Writes are not
// buffered.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(ByteSpan bytes);
  // Has write() compare what it is given with these bytes, which must last, and write nothing.
  void only_compare_with(ByteSpan bytes) { expected_ = bytes; }
  bool has_matched() const { return expected_ && matches_ && expected_->size() == bytes_written_; }
  // Waits until the bytes are on the disk. Worth its time before replacing a file's only copy.
  void sync();
  // Has commit() give the file the modification and access times that `input` has now. `input` may
  // be the file that is being replaced. Does nothing if either is a pipe or a device.
  void keep_time_of(const std::string& input, int seconds_earlier = 0);
  // Given the file that it replaces, it throws unless that is still as it was.
  void commit(const InputSnapshot* original = nullptr);

  std::uint64_t bytes_written() const { return bytes_written_; }
  // What could not be kept, as sentences without the file's name. Complete after commit().
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  std::string name_;
  std::string destination_;
  std::unique_ptr<TemporaryFile> temporary_;
  int descriptor_ = -1;
  std::uint64_t bytes_written_ = 0;
  std::optional<ByteSpan> expected_;
  bool matches_ = true;
  std::optional<std::array<std::timespec, 2>> times_;  // of access and of modification
  std::vector<std::string> warnings_;
};

void write_file(const std::string& path, ByteSpan bytes);

// Puts something that can be neither read nor written in the place of each standard stream that is
// closed. A file would otherwise get its descriptor, and with it the messages or the results.
void plug_closed_streams();

// Those of the last access and the last modification.
std::array<std::timespec, 2> times_of(const struct stat& status);

// Whether the path stands for an open descriptor, as /dev/stdout does. Output is then appended.
bool names_descriptor(const std::string& path);

// Whether both name one regular file that exists, under whatever spelling or link.
bool same_file(const std::string& input, const std::string& output);

}  // namespace huffjpeg::files
