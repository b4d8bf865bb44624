#include "tools/jpegtool/files/input_snapshot.h"

#include <fcntl.h>
#include <libdeflate.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

#ifdef __linux__
#include <linux/magic.h>
#include <sys/vfs.h>
#endif

namespace huffjpeg::files {
namespace {

constexpr const char* kChanged = "it changed after it was read";

// Linux refuses a lease on a file that is open for writing. It gives the answer only to the file's
// owner and to root, and network file systems refuse leases for reasons of their own.
bool has_writer([[maybe_unused]] int descriptor) {
#ifdef __linux__
  constexpr std::uint32_t kCifs = 0xFF534D42;
  constexpr std::uint32_t kSmb2 = 0xFE534D42;
  struct statfs system {};
  fstatfs(descriptor, &system);
  const auto kind = static_cast<std::uint32_t>(system.f_type);
  if (kind == NFS_SUPER_MAGIC || kind == kCifs || kind == kSmb2) return false;
  fcntl(descriptor, F_SETSIG, SIGURG);  // should a writer come just now: SIGIO would end us
  if (fcntl(descriptor, F_SETLEASE, F_RDLCK) != 0) return errno == EAGAIN;
  fcntl(descriptor, F_SETLEASE, F_UNLCK);
#endif
  return false;
}

}  // namespace

InputSnapshot::InputSnapshot(const std::string& path) : path_(path), file_(path) {
  fstat(file_.descriptor(), &status_);
  require_no_writer();
  checksum_ = checksum();
}

void InputSnapshot::require_at(const std::string& path) const {
  struct stat now {};
  if (stat(path.c_str(), &now) != 0) refuse_to_replace("it was moved or deleted after it was read");
  if (now.st_dev != status_.st_dev || now.st_ino != status_.st_ino)
    refuse_to_replace("it changed after it was read: another file has taken its name");
  require_no_writer();  // first, since one that has just closed it then shows below
  fstat(file_.descriptor(), &now);
  const std::timespec before = times_of(status_)[1];
  const std::timespec after = times_of(now)[1];
  if (now.st_size != status_.st_size || after.tv_sec != before.tv_sec ||
      after.tv_nsec != before.tv_nsec) {
    refuse_to_replace(kChanged);
  }
}

void InputSnapshot::require_same_bytes() const {
  if (checksum() != checksum_) refuse_to_replace(kChanged);
}

void InputSnapshot::require_no_writer() const {
  if (has_writer(file_.descriptor())) refuse_to_replace("another program has it open for writing");
}

void InputSnapshot::refuse_to_replace(const char* cause) const {
  throw FileError(path_, std::string("not replaced: ") + cause);
}

std::uint32_t InputSnapshot::checksum() const {
  Buffer piece(1 << 16);
  std::uint32_t sum = 0;
  for (off_t at = 0; at < status_.st_size;) {
    const ssize_t count = pread(file_.descriptor(), piece.data(), piece.size(), at);
    if (count <= 0) break;  // whoever reads it for its contents reports that
    sum = libdeflate_crc32(sum, piece.data(), count);
    at += count;
  }
  return sum;
}

}  // namespace huffjpeg::files
