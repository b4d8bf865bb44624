#include "codec/support/thread_pool.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <utility>

#include "codec/support/failure.h"

namespace huffjpeg {

int useful_threads(int requested, std::uint64_t pixels) {
  constexpr std::uint64_t kPixelsWorthAThread = 1 << 16;
  constexpr std::uint64_t kMostThreads = 64;
  require_argument(requested >= 0, "threads must not be negative");
  const std::uint64_t useful = std::min(pixels / kPixelsWorthAThread, kMostThreads);
  if (useful <= 1) return 1;
  const unsigned wanted = requested > 0 ? requested : std::thread::hardware_concurrency();
  return static_cast<int>(std::clamp<std::uint64_t>(wanted, 1, useful));
}

template <class Condition>
void ThreadPool::wait_until(const Condition& condition) {
  constexpr int kSpins = 8192;
  for (int spin = 1; spin <= kSpins; ++spin) {
    if (condition()) return;
    hwy::Pause();
    if (spin % 256 == 0) std::this_thread::yield();  // in case threads outnumber cores
  }
  std::unique_lock lock(mutex_);
  changed_.wait(lock, condition);
}

void ThreadPool::wake_sleepers() {
  const std::lock_guard lock(mutex_);
  changed_.notify_all();
}

ThreadPool::ThreadPool(int threads) {
  helpers_.reserve(threads - 1);
  try {
    for (int thread = 1; thread < threads; ++thread) {
      helpers_.emplace_back([this, thread] {
        while (unclaimed_ >= 0) {
          take_tasks(thread);
          wait_until([this] { return unclaimed_ != 0; });
        }
      });
    }
  } catch (const std::exception&) {
    // The system has no more threads to give. Fewer do the same work.
  }
}

ThreadPool::~ThreadPool() {
  unclaimed_ = -1;
  wake_sleepers();
  for (std::thread& helper : helpers_) helper.join();
}

void ThreadPool::run(int count, const Task& task) {
  if (helpers_.empty() || count <= 1) {
    for (int index = 0; index < count; ++index) task(index, 0);
    return;
  }
  task_ = &task;
  count_ = count;
  unfinished_ = count;
  unclaimed_ = count;
  wake_sleepers();
  take_tasks(0);
  wait_until([this] { return unfinished_ == 0; });
  if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
}

void ThreadPool::take_tasks(int thread) {
  for (int left = unclaimed_; left > 0; left = unclaimed_) {
    if (!unclaimed_.compare_exchange_weak(left, left - 1)) continue;
    try {
      (*task_)(count_ - left, thread);
    } catch (...) {
      const std::lock_guard lock(mutex_);
      thrown_ = std::current_exception();
    }
    if (--unfinished_ == 0) wake_sleepers();
  }
}

}  // namespace huffjpeg
