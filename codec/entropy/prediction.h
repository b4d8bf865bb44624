// How a lossless scan predicts a sample from its neighbors (T.81 H.1.2.1).
#pragma once

namespace huffjpeg {

inline constexpr int kPredictors = 7;

// Table H.1, with the error added. In a decoder each sample waits for `left`, so that comes in as
// late as it can.
constexpr int sample_of(int predictor, int error, int left, int above, int corner) {
  switch (predictor) {
    case 1:
      return left + error;
    case 2:
      return above + error;
    case 3:
      return corner + error;
    case 4:
      return left + (above - corner + error);
    case 5:
      return left + (((above - corner) >> 1) + error);
    case 6:
      return (left + (2 * (above + error) - corner)) >> 1;
    default:
      return (left + (2 * error + above)) >> 1;
  }
}

}  // namespace huffjpeg
