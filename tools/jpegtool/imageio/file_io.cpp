// File input and atomic output, on POSIX calls.
#include "tools/jpegtool/imageio/file_io.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <optional>
#include <system_error>
#include <tuple>
#include <utility>

#include "tools/jpegtool/imageio/temporary_file.h"
#include "tools/jpegtool/imageio/text.h"

namespace huffjpeg::imageio {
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

// As far as our rights and the file system allow.
void copy_owner_and_permissions(const struct stat& from, int descriptor) {
  if (fchown(descriptor, from.st_uid, from.st_gid) != 0) {
    std::ignore = fchown(descriptor, static_cast<uid_t>(-1), from.st_gid);
  }
  fchmod(descriptor, from.st_mode & 0777);
}

bool stat_path(const std::string& path, int stream, struct stat& status) {
  return (path == "-" ? fstat(stream, &status) : stat(path.c_str(), &status)) == 0;
}

}  // namespace

std::string display_name(std::string_view path) {
  return path == "-" ? "standard input" : printable(path);
}

FileError::FileError(std::string_view path, std::string_view cause)
    : std::runtime_error(display_name(path).append(": ").append(cause)) {}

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

Buffer read_file(const std::string& path, std::uint64_t max_size) {
  const auto check = [&](std::uint64_t size) {
    if (size <= max_size) return;
    throw FileError(
        path, "the file is larger than the memory limit of " + std::to_string(max_size) + " bytes");
  };
  InputFile file(path);
  const std::uint64_t expected = file.size_hint();
  check(expected);

  // The spare byte lets the first read see the end of a file whose size is known.
  Buffer contents(std::max<std::size_t>(expected + 1, 1 << 16));
  std::size_t filled = 0;
  for (;;) {
    filled += file.read(std::span(contents).subspan(filled));
    check(filled);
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
  if (const auto destination = regular ? follow_links(path) : std::nullopt) {
    destination_ = destination->string();
    temporary_ = std::make_unique<TemporaryFile>();
    descriptor_ = temporary_->create(destination->parent_path().string(), exists ? 0600 : 0666);
    if (exists && descriptor_ >= 0) copy_owner_and_permissions(existing, descriptor_);
  } else {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC | (regular ? O_APPEND : 0));
  }
  if (descriptor_ < 0) fail(name_, "cannot write");
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

void OutputFile::write(ByteSpan bytes) {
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

void OutputFile::commit() {
  // Some file systems report a full disk only on closing.
  if (close(std::exchange(descriptor_, -1)) != 0) fail(name_, "cannot write");
  if (temporary_ && !temporary_->rename_to(destination_)) fail(name_, "cannot write");
}

void write_file(const std::string& path, ByteSpan bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

bool same_file(const std::string& input, const std::string& output) {
  struct stat in {};
  struct stat out {};
  return stat_path(input, STDIN_FILENO, in) && stat_path(output, STDOUT_FILENO, out) &&
         S_ISREG(in.st_mode) && in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}

}  // namespace huffjpeg::imageio
