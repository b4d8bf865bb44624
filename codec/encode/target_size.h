// Finds the highest quality whose file fits a number of bytes.
#pragma once

#include <cstddef>

#include "codec/support/bytes.h"
#include "codec/support/function_ref.h"
#include "codec/support/progress.h"

namespace huffjpeg {

using EncodeAtQuality = FunctionRef<void(double quality, ProgressRange progress, Bytes& file)>;

// `best` becomes a file that was really made and measured, so the ceiling is hard even where size
// does not rise smoothly with quality. `trial` is working memory. Throws if quality 1 is too large.
// That is tried first if the ceiling `is_doubtful`, so that a refusal costs one encode. Returns the
// quality of `best`.
double best_that_fits(std::size_t ceiling, bool is_doubtful, EncodeAtQuality encode_at,
                      ProgressRange progress, Bytes& trial, Bytes& best);

}  // namespace huffjpeg
