// Fork and join. Between two batches no task runs, so the caller may stop there for any length of
// time.
#pragma once

#include <cstdint>
#include <memory>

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
//
// The child of a fork() has none of the threads. It may use or destroy the pool all the same.
class ThreadPool {
 public:
  // `thread` is below size(), and no two running tasks share one. It picks working memory.
  using Task = FunctionRef<void(int index, int thread)>;

  explicit ThreadPool(int threads = 1);
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  // Starts threads if it has too few. Those to spare sleep until they are wanted again.
  void set_size(int threads);
  int size() const { return size_; }

  // Runs task(0) to task(count - 1) and returns when all have. Rethrows what a task threw.
  void run(int count, Task task);

 private:
  class Crew;

  void disown_crew_of_parent();

  std::unique_ptr<Crew> crew_;  // null until a second thread is wanted
  int size_ = 1;
};

}  // namespace huffjpeg
