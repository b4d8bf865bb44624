// Where decoded blocks wait to become pixels: all of a frame's strips, or a few at a time.
//
// A few bytes of header can claim gigabytes. So a strip's memory is not touched until a scan
// reaches it, and a file costs what its data covers, not what its header says.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "codec/frame/frame.h"

namespace huffjpeg {

class BlockStore {
 public:
  // With room for fewer strips than the frame has, later ones take the places of earlier ones.
  void prepare(const Frame& frame, int strips) {
    coefficients_.prepare(frame, strips);
    strip_blocks_ = frame.strip_blocks;
    has_words_ = frame.process == Process::progressive && frame.coding == Coding::huffman;
    if (has_words_) words_.grow(strips * strip_blocks_);
    holders_.assign(strips, kNoStrip);
  }
  int strips() const { return coefficients_.strips(); }

  // The strip's blocks, which the first call sets to zero.
  dct::Block* open(int strip) {
    dct::Block* const blocks = coefficients_.strip(strip);
    if (find(strip) != nullptr) return blocks;
    holders_[strip % strips()] = strip;
    set_to_zero(blocks, strip_blocks_);
    if (has_words_) set_to_zero(nonzero(blocks), strip_blocks_);
    return blocks;
  }
  // Null if no scan has reached it, so that all of its coefficients are zero.
  const dct::Block* find(int strip) const {
    return holders_[strip % strips()] == strip ? coefficients_.strip(strip) : nullptr;
  }
  // The word that ProgressiveDecoder keeps for a block of an open strip.
  std::uint64_t* nonzero(const dct::Block* block) {
    return &words_[block - coefficients_.strip(0)];
  }

  // Gives up the blocks of a whole frame.
  Coefficients take() {
    for (int strip = 0; strip < strips(); ++strip) open(strip);
    return std::move(coefficients_);
  }
  // As Coefficients::release().
  void release() {
    coefficients_.release();
    words_ = {};
  }

 private:
  static constexpr int kNoStrip = -1;

  Coefficients coefficients_;
  Buffer<std::uint64_t> words_;
  std::vector<int> holders_;  // for each place, the strip that is there
  std::size_t strip_blocks_ = 0;
  bool has_words_ = false;
};

}  // namespace huffjpeg
