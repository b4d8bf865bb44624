// What the AC levels of one scan will cost in bits, for choosing between them before its codes
// exist.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "codec/entropy/write/code_book.h"
#include "codec/frame/scan.h"
#include "dct/quantize.h"

namespace huffjpeg::perceptual {

class Prices {
 public:
  Prices() = default;
  // Of a sequential scan, from the typical codes of T.81 K.3.3.2.
  static const Prices& typical(dct::Channel channel);
  // Of a progressive one, from the codes that a first try at its levels has got.
  Prices(const Scan& scan, const CodeBook& book, const SymbolCounts& counts);

  // The symbols and extra bits of a magnitude that is not 0, after `run` zeros (F.1.2.2).
  float level(int run, unsigned magnitude) const {
    const int sixteens = run / 16 * bits_[kSixteenZeros];
    return static_cast<float>(sixteens + bits_[run % 16 * 16 + std::bit_width(magnitude)]);
  }
  // Ending the band after a level at position k, or with none if k is 0.
  float end(int k) const { return k == 0 ? empty_band_ : k < last ? end_of_band_ : 0; }

  // As in Scan.
  int first = 1;
  int last = dct::kBlockSize - 1;
  int low_bit = 0;
  bool refines = false;

 private:
  explicit Prices(dct::Channel channel);

  std::array<std::uint8_t, 256> bits_{};  // of each symbol, with its extra bits
  float end_of_band_ = 0;
  float empty_band_ = 0;
};

// Of each AC scan of a component, in their order: up to two first passes, and four refinements.
using ScanPrices = InlineVector<Prices, 6>;

}  // namespace huffjpeg::perceptual
