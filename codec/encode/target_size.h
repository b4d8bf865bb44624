// Finds a quality whose file nearly fills a number of bytes.
//
// An encode is slow, and an estimate from a sample of the strips is quick but a few percent off. So
// the search is on estimates, and each encode only corrects them. Most pictures take one or two.
#pragma once

#include <cstddef>
#include <cstdint>

#include "codec/support/bytes.h"
#include "codec/support/function_ref.h"
#include "codec/support/progress.h"

namespace huffjpeg {

struct SizeSearch {
  std::size_t ceiling = 0;
  std::uint64_t fixed_bytes = 0;  // those of every file, which an estimate leaves out
  std::uint64_t pixels = 0;
  FunctionRef<double(double quality)> estimate;
  FunctionRef<void(double quality, ProgressRange progress, Bytes& file)> encode;
};

// `best` becomes a file that was really made and measured, so the ceiling is hard even where size
// does not rise smoothly with quality. It is within 2% of the ceiling, unless no quality gives such
// a size. `trial` is working memory. Returns the quality of `best`; or 0 if quality 1 is too large,
// and `trial` is then the file of that quality.
double best_that_fits(const SizeSearch& search, ProgressRange progress, Bytes& trial, Bytes& best);

}  // namespace huffjpeg
