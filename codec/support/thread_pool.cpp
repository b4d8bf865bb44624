#include "codec/support/thread_pool.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <utility>

#include "codec/support/buffer.h"
#include "codec/support/failure.h"
#include "codec/support/system.h"

namespace huffjpeg {

int useful_threads(int requested, std::uint64_t pixels) {
  constexpr std::uint64_t kPixelsWorthAThread = 1 << 16;
  constexpr std::uint64_t kMostThreads = 64;
  require_argument(requested >= 0, "threads must not be negative");
  const std::uint64_t useful = std::min(pixels / kPixelsWorthAThread, kMostThreads);
  if (useful <= 1) return 1;
  const unsigned wanted = requested > 0 ? requested : usable_cores();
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

ThreadPool::ThreadPool(int threads) : shares_(threads > 1 ? threads : 0) {
  helpers_.reserve(threads - 1);
  try {
    for (int thread = 1; thread < threads; ++thread) {
      helpers_.emplace_back([this, thread] { help(thread); });
    }
  } catch (const std::exception&) {
    // The system has no more threads to give. Fewer do the same work.
  }
}

ThreadPool::~ThreadPool() {
  stopping_ = true;
  wake_sleepers();
  for (std::thread& helper : helpers_) helper.join();
}

void ThreadPool::run(int count, const Task& task) {
  if (helpers_.empty() || count <= 1) {
    for (int index = 0; index < count; ++index) task(index, 0);
    return;
  }
  task_ = &task;
  unfinished_ = count;
  for (int thread = 0, begin = 0; thread < size(); ++thread) {
    shares_[thread].end = divide_up(count * (thread + 1), size());
    shares_[thread].unclaimed = shares_[thread].end - std::exchange(begin, shares_[thread].end);
  }
  ++batch_;
  wake_sleepers();
  take_tasks(0);
  wait_until([this] { return unfinished_ == 0; });
  if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
}

void ThreadPool::help(int thread) {
  for (std::uint64_t seen = 0; !stopping_;) {
    wait_until([&] { return batch_ != seen || stopping_; });
    seen = batch_;
    take_tasks(thread);
  }
}

void ThreadPool::take_tasks(int thread) {
  int finished = 0;
  for (std::size_t i = 0; i < shares_.size(); ++i) {
    Share& share = shares_[(thread + i) % shares_.size()];
    for (int left = share.unclaimed; left > 0; left = share.unclaimed) {
      if (!share.unclaimed.compare_exchange_weak(left, left - 1)) continue;
      try {
        (*task_)(share.end - left, thread);
      } catch (...) {
        const std::lock_guard lock(mutex_);
        thrown_ = std::current_exception();
      }
      ++finished;
    }
  }
  if (finished != 0 && (unfinished_ -= finished) == 0) wake_sleepers();
}

}  // namespace huffjpeg
