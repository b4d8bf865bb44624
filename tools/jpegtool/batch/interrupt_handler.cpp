#include "tools/jpegtool/batch/interrupt_handler.h"

#include <pthread.h>
#include <unistd.h>

#include <system_error>
#include <utility>

namespace huffjpeg::jpegtool {
namespace {

constexpr int kWakeUp = SIGURG;  // which does no harm if it comes from elsewhere

}  // namespace

InterruptHandler::InterruptHandler(std::mutex& lock, std::function<void()> on_signal) {
  sigemptyset(&watched_);
  sigaddset(&watched_, kWakeUp);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction current {};
    sigaction(signal, nullptr, &current);
    if (current.sa_handler != SIG_IGN) sigaddset(&watched_, signal);  // respects nohup
  }
  pthread_sigmask(SIG_BLOCK, &watched_, &blocked_before_);
  try {
    watcher_ = std::thread(&InterruptHandler::wait, this, std::ref(lock), std::move(on_signal));
  } catch (const std::system_error&) {
    pthread_sigmask(SIG_SETMASK, &blocked_before_, nullptr);  // the work matters more
  }
}

InterruptHandler::~InterruptHandler() {
  if (!watcher_.joinable()) return;
  is_over_ = true;
  pthread_kill(watcher_.native_handle(), kWakeUp);
  watcher_.join();
  pthread_sigmask(SIG_SETMASK, &blocked_before_, nullptr);
}

void InterruptHandler::wait(std::mutex& lock, const std::function<void()>& on_signal) {
  int signal = kWakeUp;
  while (signal == kWakeUp) {
    if (is_over_) return;
    sigwait(&watched_, &signal);
  }
  pthread_sigmask(SIG_UNBLOCK, &watched_, nullptr);  // a second one does not wait for the word
  lock.lock();
  on_signal();
  raise(signal);
  _exit(128 + signal);  // a container's first process is immune to default actions
}

}  // namespace huffjpeg::jpegtool
