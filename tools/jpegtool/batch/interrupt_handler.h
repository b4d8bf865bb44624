// Runs a function when Ctrl-C, kill or a hang-up ends the program.
#pragma once

#include <atomic>
#include <csignal>
#include <functional>
#include <mutex>
#include <thread>

namespace huffjpeg::jpegtool {

// A signal handler may do next to nothing. So while this lives, those signals are blocked in its
// maker's thread and in all that are started from there, and a thread of its own waits for them.
class InterruptHandler {
 public:
  // `on_signal` is called with `lock` held, which stays so until the signal has ended the program.
  InterruptHandler(std::mutex& lock, std::function<void()> on_signal);
  ~InterruptHandler();
  InterruptHandler(const InterruptHandler&) = delete;
  InterruptHandler& operator=(const InterruptHandler&) = delete;

 private:
  void wait(std::mutex& lock, const std::function<void()>& on_signal);

  sigset_t watched_{};
  sigset_t blocked_before_{};
  std::atomic<bool> is_over_ = false;
  std::thread watcher_;
};

}  // namespace huffjpeg::jpegtool
