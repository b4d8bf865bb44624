// Judges luma's errors as a picture, and aims the coefficients anew so that they show less.
//
// The trellis weighs each coefficient alone, but errors add up in the picture. The levels that were
// dropped can leave a faint step along a block's edge, or ringing on the quiet side of an outline,
// and the levels that stay can make up for a part of it. So the strip is decoded, and its error is
// taken at three scales: as it is, and blurred once and twice. At each scale a pixel counts for
// less where the picture has detail of that size. Each coefficient then gets the value that would
// make the weighted squares least if all the others stayed, and the trellis runs again.
//
// A picture that came from a decoder has no error at its own levels, and so keeps them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "codec/perceptual/steps.h"
#include "codec/support/buffer.h"
#include "codec/support/function_ref.h"

namespace huffjpeg::perceptual {

// A part of a strip's luma. Errors outside it are taken for zero, so that parts are independent.
struct Tile {
  static constexpr int kMostAcross = 64;

  const std::int16_t* samples;
  std::ptrdiff_t stride;
  dct::Block* blocks;  // each row is padded to a multiple of dct::kBlockGroup
  int pitch;
  int across;  // blocks
  int down;    // 1 or 2
};

class Shaper {
 public:
  void prepare();

  // The tile's blocks hold coefficients, and end up as levels. choose_levels() turns the one into
  // the other, and is called several times.
  void shape(const Tile& tile, const dct::QuantTable& table, FunctionRef<void()> choose_levels);

 private:
  static constexpr int kScales = 3;
  static constexpr int kBlocks = 2 * Tile::kMostAcross;
  using Plane = std::array<float, kBlocks * dct::kBlockSize>;

  struct Memory {
    std::array<Plane, kScales> source;  // blurred as the errors are
    std::array<Plane, kScales> weights;
    std::array<Plane, kScales> errors;
    Plane between_passes;
    std::array<std::array<float, kScales>, kBlocks> block_weights;  // their means
    std::array<dct::Block, kBlocks> exact;
    std::array<Spectrum, kBlocks> shifts;  // from there to the aims
    std::array<dct::Block, Tile::kMostAcross> slopes;
    std::array<std::uint8_t, 8 * 8 * Tile::kMostAcross> decoded;
    std::array<std::int16_t, 8 * 8 * Tile::kMostAcross> pull;
  };

  enum class Outside { zero, edge };
  void blur(const Plane& in, int distance, Outside outside, Plane& out);
  void weigh_pixels(const Tile& tile);
  void find_pull(const Tile& tile, const dct::QuantTable& table);
  void aim(const Tile& tile, const dct::QuantTable& table, int y, float kept);

  Buffer<Memory> memory_;
  int width_ = 0;
  int height_ = 0;
};

}  // namespace huffjpeg::perceptual
