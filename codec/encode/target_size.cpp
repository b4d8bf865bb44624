#include "codec/encode/target_size.h"

#include <string>

namespace huffjpeg {

double best_that_fits(std::size_t ceiling, bool is_doubtful, EncodeAtQuality encode_at,
                      ProgressRange progress, Bytes& trial, Bytes& best) {
  constexpr int kHalvings = 11;  // to a twentieth of a quality step
  double fits = 1;
  double too_large = 100;
  best.clear();
  int attempts = 0;
  const auto attempt = [&](double quality) {
    const double share = 1.0 / (kHalvings + 2);
    encode_at(quality, progress.part(attempts * share, (attempts + 1) * share), trial);
    ++attempts;
    const std::size_t size = trial.size();
    (size <= ceiling ? fits : too_large) = quality;
    if (size <= ceiling) best = trial;
    return size;
  };

  const auto attempt_lowest = [&] {
    const std::size_t smallest = attempt(1);
    if (smallest <= ceiling) return;
    fail(ErrorCode::bad_argument, "the target size of " + std::to_string(ceiling) +
                                      " bytes cannot be met: quality 1 takes " +
                                      std::to_string(smallest) +
                                      ", so raise the target or shrink the image");
  };

  if (is_doubtful) attempt_lowest();
  // A file within half a percent of the ceiling leaves nothing that could be seen to gain.
  for (int i = 0; i < kHalvings && best.size() < ceiling - ceiling / 200; ++i)
    attempt((fits + too_large) / 2);
  if (too_large == 100) attempt(100);
  if (best.empty()) attempt_lowest();
  progress.report(1);
  return fits;
}

}  // namespace huffjpeg
