// "Block smoothing": while the lowest AC coefficients of a progression have not arrived, guesses
// them from the DC of the blocks around (T.81 K.8). An early picture is then soft, not made of
// squares.
#pragma once

#include <array>

#include "codec/entropy/read/block_store.h"
#include "codec/libjpeg/translation.h"

namespace huffjpeg::libjpeg {

class AcPrediction {
 public:
  // Notes what is missing now. False if there is nothing to guess, or nothing to guess it from.
  bool start(j_decompress_ptr cinfo);
  // Copies a strip to `out`, with the guesses added.
  void predict(const Frame& frame, BlockStore& store, int strip, dct::Block* out) const;

 private:
  static constexpr int kGuessed = 5;  // zigzag positions 1 to 5

  // For each component and position, how many low bits are missing; -1 for all.
  std::array<std::array<int, kGuessed + 1>, kMaxComponents> to_come_{};
};

}  // namespace huffjpeg::libjpeg
