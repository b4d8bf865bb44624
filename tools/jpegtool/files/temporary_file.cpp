// Keeps a list of the temporary files that have names, for a signal handler to remove.
//
// The list and the files change together, under one spin lock. A thread blocks signals while it
// holds the lock, so the handler can only be waiting for another thread. The handler never gives
// the lock back, so no file appears between its sweep and the end of the process.
#include "tools/jpegtool/files/temporary_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <thread>
#include <utility>

namespace huffjpeg::files {
namespace {

std::atomic_flag list_locked;
TemporaryFile* list_head = nullptr;

class ListLock {
 public:
  ListLock() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &unblocked_);
    while (list_locked.test_and_set()) std::this_thread::yield();
  }
  ~ListLock() {
    list_locked.clear();
    pthread_sigmask(SIG_SETMASK, &unblocked_, nullptr);
  }
  ListLock(const ListLock&) = delete;
  ListLock& operator=(const ListLock&) = delete;

 private:
  sigset_t unblocked_{};
};

std::string next_name(const std::string& folder) {
  static std::atomic<unsigned> count;
  return folder + "/.huffjpeg-" + std::to_string(getpid()) + "-" + std::to_string(count++) + ".tmp";
}

std::string path_of(int descriptor) { return "/proc/self/fd/" + std::to_string(descriptor); }

bool exchange_names([[maybe_unused]] const std::string& a, [[maybe_unused]] const std::string& b) {
#ifdef RENAME_EXCHANGE
  return renameat2(AT_FDCWD, a.c_str(), AT_FDCWD, b.c_str(), RENAME_EXCHANGE) == 0;
#else
  errno = ENOSYS;
  return false;
#endif
}

}  // namespace

void TemporaryFile::remove_all_and_exit(int signal) {
  while (list_locked.test_and_set()) {
  }
  for (const TemporaryFile* file = list_head; file != nullptr; file = file->next_) {
    unlink(file->path_.c_str());
  }
  // Dying of the same signal tells the shell what happened, so that a loop around us stops too.
  sigset_t only_this;
  sigemptyset(&only_this);
  sigaddset(&only_this, signal);
  std::signal(signal, SIG_DFL);
  pthread_sigmask(SIG_UNBLOCK, &only_this, nullptr);
  raise(signal);
  _exit(128 + signal);  // a container's first process is immune to default actions
}

void TemporaryFile::install_signal_handlers() {
  struct sigaction sweep {};
  sweep.sa_handler = remove_all_and_exit;
  sigfillset(&sweep.sa_mask);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU}) {
    struct sigaction current {};
    sigaction(signal, nullptr, &current);
    if (current.sa_handler == SIG_DFL) sigaction(signal, &sweep, nullptr);  // respects nohup
  }
  std::signal(SIGXFSZ, SIG_IGN);  // a write past `ulimit -f` then fails like one to a full disk
}

int TemporaryFile::create(const std::string& folder, mode_t permissions) {
#ifdef O_TMPFILE
  install_signal_handlers();
  folder_ = folder;
  nameless_ = open(folder.c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, permissions);
  // It can be given a name only through /proc.
  if (nameless_ >= 0 && access(path_of(nameless_).c_str(), F_OK) == 0)
    return fcntl(nameless_, F_DUPFD_CLOEXEC, 0);
#endif
  return create_with_name(folder, permissions);
}

int TemporaryFile::create_with_name(const std::string& folder, mode_t permissions) {
  install_signal_handlers();
  folder_ = folder;
  int descriptor = -1;
  take_name([&](const std::string& path) {
    descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, permissions);
    return descriptor >= 0;
  });
  return descriptor;
}

// Offers `make` names until it has made the file under one.
bool TemporaryFile::take_name(const std::function<bool(const std::string&)>& make) {
  for (;;) {
    std::string path = next_name(folder_);
    const ListLock lock;
    if (make(path)) {
      path_ = std::move(path);
      next_ = std::exchange(list_head, this);
      return true;
    }
    if (errno != EEXIST) return false;
  }
}

bool TemporaryFile::link_as(const std::string& path) const {
  const std::string from = path_of(nameless_);
  return linkat(AT_FDCWD, from.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

bool TemporaryFile::ensure_name() {
  return !path_.empty() || take_name([this](const std::string& path) { return link_as(path); });
}

bool TemporaryFile::rename_to(const std::string& path) {
  if (path_.empty() && link_as(path)) return true;  // nothing had that name
  if (!ensure_name()) return false;
  const ListLock lock;
  if (std::rename(path_.c_str(), path.c_str()) != 0) return false;
  leave_list();
  return true;
}

bool TemporaryFile::replace(const std::string& path,
                            const std::function<void(const std::string&)>& check) {
  if (!ensure_name()) return false;
  {
    const ListLock lock;  // while the old file has our name, no signal may remove it
    if (exchange_names(path_, path)) {
      try {
        check(path_);
      } catch (...) {
        if (!exchange_names(path_, path)) leave_list();  // under a wrong name, but not lost
        throw;
      }
      unlink(path_.c_str());
      leave_list();
      return true;
    }
    if (errno == ENOENT) return false;
  }
  return rename_to(path);
}

TemporaryFile::~TemporaryFile() {
  if (nameless_ >= 0) close(nameless_);
  if (path_.empty()) return;
  const ListLock lock;
  unlink(path_.c_str());
  leave_list();
}

void TemporaryFile::leave_list() {
  TemporaryFile** link = &list_head;
  while (*link != this) link = &(*link)->next_;
  *link = next_;
  path_.clear();
}

}  // namespace huffjpeg::files
