// Keeps a list of the temporary files that exist, for a signal handler to remove.
//
// The list and the files change together, under one spin lock. A thread blocks signals while it
// holds the lock, so the handler can only be waiting for another thread. The handler never gives
// the lock back, so no file appears between its sweep and the end of the process.
#include "tools/jpegtool/imageio/temporary_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <thread>
#include <utility>

namespace huffjpeg::imageio {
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

}  // namespace

void TemporaryFile::remove_all_and_die(int signal) {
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
  sweep.sa_handler = remove_all_and_die;
  sigfillset(&sweep.sa_mask);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU}) {
    struct sigaction current {};
    sigaction(signal, nullptr, &current);
    if (current.sa_handler == SIG_DFL) sigaction(signal, &sweep, nullptr);  // respects nohup
  }
  std::signal(SIGXFSZ, SIG_IGN);  // a write past `ulimit -f` then fails like one to a full disk
}

int TemporaryFile::create(const std::string& folder, mode_t permissions) {
  install_signal_handlers();
  for (;;) {
    std::string path = next_name(folder);
    const ListLock lock;
    const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, permissions);
    if (descriptor >= 0) {
      path_ = std::move(path);
      next_ = std::exchange(list_head, this);
    }
    if (descriptor >= 0 || errno != EEXIST) return descriptor;
  }
}

bool TemporaryFile::rename_to(const std::string& path) {
  const ListLock lock;
  if (std::rename(path_.c_str(), path.c_str()) != 0) return false;
  leave_list();
  return true;
}

TemporaryFile::~TemporaryFile() {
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

}  // namespace huffjpeg::imageio
