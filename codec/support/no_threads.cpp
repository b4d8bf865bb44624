// ThreadPool for a system that has no threads, such as WebAssembly: tasks run in turn.
#include "codec/support/failure.h"
#include "codec/support/thread_pool.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

int usable_cores() noexcept { return 1; }

int useful_threads(int requested, std::uint64_t /*pixels*/) {
  require_argument(requested >= 0, "threads must not be negative");
  return 1;
}

class ThreadPool::Crew {};

ThreadPool::ThreadPool(int /*threads*/) {}
ThreadPool::~ThreadPool() = default;
void ThreadPool::set_size(int /*threads*/) {}

void ThreadPool::run(int count, Task task) {
  for (int index = 0; index < count; ++index) task(index, 0);
}

}  // namespace huffjpeg
