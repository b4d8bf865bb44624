// File input and atomic output, on POSIX calls.
#include "tools/jpegtool/files/file_io.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <optional>
#include <system_error>
#include <utility>

#include "tools/jpegtool/files/file_access.h"
#include "tools/jpegtool/files/input_snapshot.h"
#include "tools/jpegtool/files/temporary_file.h"
#include "tools/jpegtool/files/text.h"

namespace huffjpeg::files {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const std::string& path, const char* action) {
  const int cause = errno;
  throw FileError(path, action + (": " + std::generic_category().message(cause)));
}

// A descriptor of our own, so that closing it leaves the standard stream open.
int duplicate(int stream) { return fcntl(stream, F_DUPFD_CLOEXEC, STDERR_FILENO + 1); }

// The end of a chain of symbolic links, which need not exist yet. Nothing if the chain passes
// through /proc, as /dev/stdout does: such a link stands for an open descriptor, not for a name.
std::optional<fs::path> follow_links(fs::path path) {
  std::error_code error;
  while (fs::is_symlink(path, error)) {
    const fs::path folder = fs::canonical(fs::absolute(path).parent_path());
    if (folder.string().starts_with("/proc/")) return std::nullopt;
    path = folder / fs::read_symlink(path);
  }
  return path;
}

std::string folder_of(const fs::path& file) {
  return file.has_parent_path() ? file.parent_path().string() : ".";
}

// For when the fault is the folder's, since the file itself may well be writable.
[[noreturn]] void fail_in_folder(const std::string& path, const char* action,
                                 const std::string& destination) {
  const int cause = errno;
  throw FileError(path, action + (" in the folder '" + printable(folder_of(destination))) +
                            "': " + std::generic_category().message(cause));
}

bool stat_path(const std::string& path, int stream, struct stat& status) {
  return (path == "-" ? fstat(stream, &status) : stat(path.c_str(), &status)) == 0;
}

}  // namespace

std::string display_name(std::string_view path) {
  return path == "-" ? "standard input" : printable(path);
}

FileError::FileError(std::string_view path, std::string_view cause)
    : std::runtime_error(display_name(path).append(": ").append(cause)),
      cause_offset_(std::string_view(what()).size() - cause.size()) {}

InputFile::InputFile(std::string path)
    : path_(std::move(path)),
      descriptor_(path_ == "-" ? duplicate(STDIN_FILENO)
                               : open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) fail(path_, "cannot open");
}

InputFile::~InputFile() { close(descriptor_); }

std::size_t InputFile::read(std::span<std::uint8_t> into) {
  std::size_t filled = 0;
  while (filled < into.size()) {
    const ssize_t count = ::read(descriptor_, into.data() + filled, into.size() - filled);
    if (count == 0) break;
    if (count > 0) {
      filled += count;
    } else if (errno != EINTR) {
      fail(path_, "cannot read");
    }
  }
  return filled;
}

std::uint64_t InputFile::size_hint() const {
  struct stat status {};
  return fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : 0;
}

void InputFile::require_at_most(std::uint64_t max_size, std::uint64_t read_so_far) const {
  if (std::max(size_hint(), read_so_far) <= max_size) return;
  throw FileError(
      path_, "the file is larger than the memory limit of " + std::to_string(max_size) + " bytes");
}

Buffer read_file(const std::string& path, std::uint64_t max_size) {
  InputFile file(path);
  file.require_at_most(max_size);

  // The spare byte lets the first read see the end of a file whose size is known.
  Buffer contents(std::max<std::size_t>(file.size_hint() + 1, 1 << 16));
  std::size_t filled = 0;
  for (;;) {
    filled += file.read(std::span(contents).subspan(filled));
    file.require_at_most(max_size, filled);
    if (filled < contents.size()) break;
    contents.resize(std::min<std::uint64_t>(2 * filled, max_size) + 1);
  }
  contents.resize(filled);
  return contents;
}

OutputFile::OutputFile(const std::string& path) : name_(path == "-" ? "standard output" : path) {
  if (path == "-") {
    descriptor_ = duplicate(STDOUT_FILENO);
    if (descriptor_ < 0) fail(name_, "cannot write");
    return;
  }
  struct stat existing {};
  const bool exists = stat(path.c_str(), &existing) == 0;
  if (exists ? access(path.c_str(), W_OK) != 0 : errno != ENOENT) fail(name_, "cannot write");

  const bool regular = !exists || S_ISREG(existing.st_mode);
  const auto destination = regular ? follow_links(path) : std::nullopt;
  if (!destination) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC | (regular ? O_APPEND : 0));
    if (descriptor_ < 0) fail(name_, "cannot write");
    return;
  }
  destination_ = destination->string();
  temporary_ = std::make_unique<TemporaryFile>();
  descriptor_ = temporary_->create(folder_of(destination_), exists ? 0600 : 0666);
  if (descriptor_ < 0) fail_in_folder(name_, "cannot write", destination_);
  if (!exists) return;
  warnings_ = copy_access(destination_, existing, descriptor_);
  if (existing.st_nlink > 1) {
    warnings_.emplace_back("other hard links to the file keep the old contents");
  }
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

void OutputFile::write(ByteSpan bytes) {
  if (expected_) {
    matches_ = matches_ && text_of(*expected_).substr(bytes_written_).starts_with(text_of(bytes));
    bytes_written_ += bytes.size();
    return;
  }
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes = bytes.subspan(count);
      bytes_written_ += count;
    } else if (errno != EINTR) {
      fail(name_, "cannot write");
    }
  }
}

void OutputFile::sync() {
  if (temporary_ && fsync(descriptor_) != 0 && errno != EINVAL) fail(name_, "cannot write");
}

void OutputFile::keep_time_of(const std::string& input, int seconds_earlier) {
  struct stat status {};
  if (!temporary_ || !stat_path(input, STDIN_FILENO, status) || !S_ISREG(status.st_mode)) return;
  for (std::timespec& time : times_.emplace(times_of(status))) time.tv_sec -= seconds_earlier;
}

void OutputFile::commit(const InputSnapshot* original) {
  if (times_ && futimens(descriptor_, times_->data()) != 0) {
    warnings_.emplace_back("the modification time could not be kept");
  }
  // Some file systems report a full disk only on closing.
  if (close(std::exchange(descriptor_, -1)) != 0) fail(name_, "cannot write");
  if (!temporary_) return;
  if (original == nullptr) {
    if (temporary_->rename_to(destination_)) return;
  } else {
    original->require_same_bytes();
    original->require_at(name_);
    const auto check_again = [&](const std::string& old) { original->require_at(old); };
    if (temporary_->replace(destination_, check_again)) return;
  }
  // A sticky folder, such as /tmp, lets only a file's owner replace it.
  if (errno == EPERM || errno == EACCES) fail_in_folder(name_, "cannot replace it", destination_);
  fail(name_, "cannot write");
}

void write_file(const std::string& path, ByteSpan bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void plug_closed_streams() {
#ifdef O_PATH
  constexpr int kNoAccess = O_PATH;
#else
  constexpr int kNoAccess = O_RDONLY;
#endif
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/", kNoAccess);  // which takes the lowest free number
  }
}

std::array<std::timespec, 2> times_of(const struct stat& status) {
#ifdef __APPLE__
  return {status.st_atimespec, status.st_mtimespec};
#else
  return {status.st_atim, status.st_mtim};
#endif
}

bool names_descriptor(const std::string& path) { return !follow_links(path); }

bool same_file(const std::string& input, const std::string& output) {
  struct stat in {};
  struct stat out {};
  return stat_path(input, STDIN_FILENO, in) && stat_path(output, STDOUT_FILENO, out) &&
         S_ISREG(in.st_mode) && in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

}  // namespace huffjpeg::files
