// Applies an orientation to pixels, as their rows come.
#pragma once

#include "codec/frame/orientation.h"
#include "codec/support/thread_pool.h"

namespace huffjpeg {

// The most rows that may be transposed at a time. With fewer, each row of the result is written in
// shorter pieces, which memory is slower to take.
inline constexpr int kRowsToTranspose = 256;

// Copies rows of the stored picture, from `first_row` on, to where they belong in the turned one.
// The rows need slack after them, as rows_in() leaves.
void place_turned(const ImageView& rows, int first_row, const Orientation& orientation,
                  const MutableImageView& turned, ThreadPool& pool);

}  // namespace huffjpeg
