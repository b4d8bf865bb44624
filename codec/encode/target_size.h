// Finds the highest quality whose file fits a number of bytes.
#pragma once

#include <cstddef>
#include <functional>

#include "codec/markers/marker.h"
#include "codec/support/progress.h"

namespace huffjpeg {

using EncodeAtQuality = std::function<Bytes(double quality, ProgressRange progress)>;

// The result is a file that was really made and measured, so the ceiling is hard even where size
// does not rise smoothly with quality. Throws if quality 1 is too large.
Bytes best_that_fits(std::size_t ceiling, const EncodeAtQuality& encode_at, ProgressRange progress);

}  // namespace huffjpeg
