// Fork and join. Between two batches no task runs, so the caller may stop there for any length of
// time.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "codec/support/function_ref.h"

namespace huffjpeg {

// How many threads are worth starting, given the `threads` option and the size of the image.
int useful_threads(int requested, std::uint64_t pixels);

// Batches last about 100 microseconds, less than a sleeping thread takes to wake, so waiting
// threads spin for a moment first. A thread that is slow to start delays nobody: the caller takes
// tasks too, and waits only for tasks, never for threads.
//
// Each thread starts on its own consecutive share of the tasks, and only then helps with the
// others'. So what task i writes in one batch is usually read on the same core in the next. Between
// cores that share no cache, that is the difference between a gain and a loss.
class ThreadPool {
 public:
  // `thread` is below size(), and no two running tasks share one. It picks working memory.
  using Task = FunctionRef<void(int index, int thread)>;

  explicit ThreadPool(int threads = 1) { set_size(threads); }
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  // Starts threads if it has too few. Those to spare sleep until they are wanted again.
  void set_size(int threads);
  int size() const { return size_.load(std::memory_order_relaxed); }

  // Runs task(0) to task(count - 1) and returns when all have. Rethrows what a task threw.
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

  const Task* task_ = nullptr;
  std::unique_ptr<Share[]> shares_;  // as many as there can be threads, so that they never move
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

}  // namespace huffjpeg
