#include "codec/encode/target_size.h"

#include <string>
#include <utility>

namespace huffjpeg {

Bytes best_that_fits(std::size_t ceiling, const EncodeAtQuality& encode_at,
                     ProgressRange progress) {
  constexpr int kHalvings = 11;  // to a twentieth of a quality step
  double fits = 1;
  double too_large = 100;
  Bytes best;
  int attempts = 0;
  const auto attempt = [&](double quality) {
    const double share = 1.0 / (kHalvings + 2);
    Bytes file = encode_at(quality, progress.part(attempts * share, (attempts + 1) * share));
    ++attempts;
    const std::size_t size = file.size();
    (size <= ceiling ? fits : too_large) = quality;
    if (size <= ceiling) best = std::move(file);
    return size;
  };

  // A file within half a percent of the ceiling leaves nothing that could be seen to gain.
  while (attempts < kHalvings && best.size() < ceiling - ceiling / 200) {
    attempt((fits + too_large) / 2);
  }
  if (too_large == 100) attempt(100);
  if (best.empty()) {
    if (const std::size_t smallest = attempt(1); smallest > ceiling) {
      fail(ErrorCode::bad_argument, "the target size of " + std::to_string(ceiling) +
                                        " bytes cannot be met: quality 1 takes " +
                                        std::to_string(smallest) +
                                        ", so raise the target or shrink the image");
    }
  }
  progress.report(1);
  return best;
}

}  // namespace huffjpeg
