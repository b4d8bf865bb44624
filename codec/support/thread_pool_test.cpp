#include "codec/support/thread_pool.h"

#include <gtest/gtest.h>

#include <new>

#include "codec/support/failure.h"

namespace huffjpeg {
namespace {

TEST(ThreadPool, RunsEachTaskOnceAndNeverSharesAThreadNumber) {
  ThreadPool pool(4);
  for (int count = 0; count < 200; ++count) {
    std::vector<int> runs(count);
    std::vector<std::atomic<bool>> busy(pool.size());
    pool.run(count, [&](int index, int thread) {
      EXPECT_FALSE(busy[thread].exchange(true));
      ++runs[index];
      busy[thread] = false;
    });
    ASSERT_EQ(runs, std::vector<int>(count, 1));
  }
}

TEST(ThreadPool, RunningOutOfMemoryOnAnyThreadBecomesAnErrorValue) {
  ThreadPool pool(3);
  const Result<void> result = catch_failure([&] {
    pool.run(100, [](int index, int) {
      if (index == 57) throw std::bad_alloc();
    });
  });
  ASSERT_FALSE(result);
  EXPECT_EQ(result.error().code, ErrorCode::out_of_memory);
}

}  // namespace
}  // namespace huffjpeg
