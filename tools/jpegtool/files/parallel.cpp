#include "tools/jpegtool/files/parallel.h"

#include <atomic>
#include <future>
#include <system_error>
#include <utility>
#include <vector>

namespace huffjpeg::files {

void run_in_parallel(std::size_t count, int threads,
                     const std::function<void(std::size_t index, int thread)>& task) {
  std::atomic<std::size_t> next = 0;
  const auto work = [&](int thread) {
    try {
      for (std::size_t i = next++; i < count; i = next++) task(i, thread);
    } catch (...) {
      next = count;
      throw;
    }
  };
  std::vector<std::future<void>> helpers;
  try {
    for (int i = 1; i < threads && std::cmp_less(i, count); ++i)
      helpers.push_back(std::async(std::launch::async, work, i));
  } catch (const std::system_error&) {
    // The threads that did start will share all the work.
  }
  work(0);
  for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace huffjpeg::files
