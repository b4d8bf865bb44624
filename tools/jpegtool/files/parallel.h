// Spreading numbered tasks over threads.
#pragma once

#include <cstddef>
#include <functional>

namespace huffjpeg::files {

// Calls task(index, thread) for each index below `count`, on at most `threads` threads, which are
// numbered from 0. If a task throws, no more are started, and the exception comes out here.
void run_in_parallel(std::size_t count, int threads,
                     const std::function<void(std::size_t index, int thread)>& task);

}  // namespace huffjpeg::files
