#include "codec/support/thread_pool.h"

#include <hwy/cache_control.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "codec/support/buffer.h"
#include "codec/support/failure.h"
#include "codec/support/system.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

constexpr std::uint64_t kMostThreads = 64;

int useful_threads(int requested, std::uint64_t pixels) {
  constexpr std::uint64_t kPixelsWorthAThread = 1 << 16;
  require_argument(requested >= 0, "threads must not be negative");
  const std::uint64_t useful = std::min(pixels / kPixelsWorthAThread, kMostThreads);
  if (useful <= 1) return 1;
  const int wanted = requested > 0 ? requested : usable_cores();
  return static_cast<int>(std::clamp<std::uint64_t>(wanted, 1, useful));
}

// The helpers, and all that they share with the caller.
class ThreadPool::Crew {
 public:
  Crew() = default;
  ~Crew();
  Crew(const Crew&) = delete;
  Crew& operator=(const Crew&) = delete;

  bool is_of_this_process() const { return process_ == process_id(); }
  void set_size(int threads);
  int size() const { return size_.load(std::memory_order_relaxed); }
  void run(int count, Task task);

 private:
  struct alignas(128) Share {
    std::atomic<int> unclaimed = 0;
    int end = 0;
  };

  void help(int thread);
  void take_tasks(int thread);
  template <class Condition>
  void wait_until(const Condition& condition);
  void wake_sleepers();

  std::array<Share, kMostThreads> shares_;
  const long process_ = process_id();
  const Task* task_ = nullptr;
  std::atomic<int> size_ = 1;
  std::atomic<int> helpers_at_work_ = 0;
  std::atomic<std::uint64_t> batch_ = 0;
  std::atomic<bool> stopping_ = false;
  std::atomic<int> unfinished_ = 0;
  std::exception_ptr thrown_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::thread> helpers_;
};

template <class Condition>
void ThreadPool::Crew::wait_until(const Condition& condition) {
  constexpr int kSpins = 8192;
  for (int spin = 1; spin <= kSpins; ++spin) {
    if (condition()) return;
    hwy::Pause();
    if (spin % 256 == 0) std::this_thread::yield();  // in case threads outnumber cores
  }
  std::unique_lock lock(mutex_);
  changed_.wait(lock, condition);
}

void ThreadPool::Crew::wake_sleepers() {
  const std::lock_guard lock(mutex_);
  changed_.notify_all();
}

void ThreadPool::Crew::set_size(int threads) {
  try {
    for (int thread = static_cast<int>(helpers_.size()) + 1; thread < threads; ++thread) {
      helpers_.emplace_back([this, thread] { help(thread); });
    }
  } catch (const std::exception&) {
    // The system has no more threads to give. Fewer do the same work.
  }
  size_ = std::min(threads, static_cast<int>(helpers_.size()) + 1);
  // A helper that is late for the last batch must not take a task of the next under the old size.
  while (helpers_at_work_ != 0) std::this_thread::yield();
}

ThreadPool::Crew::~Crew() {
  stopping_ = true;
  wake_sleepers();
  for (std::thread& helper : helpers_) helper.join();
}

void ThreadPool::Crew::run(int count, Task task) {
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

void ThreadPool::Crew::help(int thread) {
  for (std::uint64_t seen = 0; !stopping_;) {
    wait_until([&] { return (batch_ != seen && thread < size_) || stopping_; });
    seen = batch_;
    ++helpers_at_work_;
    if (thread < size_) take_tasks(thread);
    --helpers_at_work_;
  }
}

void ThreadPool::Crew::take_tasks(int thread) {
  int finished = 0;
  for (int i = 0, shares = size(); i < shares; ++i) {
    Share& share = shares_[(thread + i) % shares];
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

ThreadPool::ThreadPool(int threads) { set_size(threads); }

ThreadPool::~ThreadPool() { disown_crew_of_parent(); }

// Its threads are not here to be joined, and one of them may have held its lock. So it is never
// touched again, not even to free it.
void ThreadPool::disown_crew_of_parent() {
  if (crew_ && !crew_->is_of_this_process()) static_cast<void>(crew_.release());
}

void ThreadPool::set_size(int threads) {
  assert(threads >= 1 && threads <= static_cast<int>(kMostThreads));
  size_ = 1;
  if (threads == 1) return;
  disown_crew_of_parent();
  if (!crew_) crew_ = std::make_unique<Crew>();
  if (threads != crew_->size()) crew_->set_size(threads);
  size_ = crew_->size();
}

void ThreadPool::run(int count, Task task) {
  if (size_ > 1 && count > 1 && crew_->is_of_this_process()) return crew_->run(count, task);
  for (int index = 0; index < count; ++index) task(index, 0);
}

}  // namespace huffjpeg
