// The geometry of a JPEG image (T.81 A.1, A.2), and where each block lives in memory.
//
// The unit of work everywhere is the strip: one row of MCUs. In a strip, each component has
// `vertical` rows of blocks, and the components follow one another.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "codec/support/buffer.h"
#include "codec/support/function_ref.h"
#include "codec/support/inline_vector.h"
#include "dct/block.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

inline constexpr int kMaxComponents = 4;
inline constexpr int kMaxSide = 65535;

struct Component {
  int id = 0;
  int horizontal = 1;  // sampling factors: blocks across and down an MCU
  int vertical = 1;
  int quant_slot = 0;
  dct::QuantTable quant{};

  // Set by Frame::lay_out().
  int blocks_across = 0;  // those that hold real samples; MCUs may pad them
  int blocks_down = 0;
  int pitch = 0;   // blocks from one row to the next
  int offset = 0;  // of its first block in a strip

  template <class Block>
  std::span<Block> row(Block* strip, int y) const {
    return {strip + offset + y * pitch, static_cast<std::size_t>(pitch)};
  }
};

struct Frame {
  int width = 0;
  int height = 0;
  Process process = Process::baseline;
  ColorSpace color_space = ColorSpace::ycbcr;
  InlineVector<Component, kMaxComponents> components{};
  int precision = 8;  // bits a sample
  Coding coding = Coding::huffman;

  // Set by lay_out().
  int max_horizontal = 1;
  int max_vertical = 1;
  int mcus_across = 0;
  int strips = 0;
  int strip_blocks = 0;

  void lay_out();
  int component_count() const { return static_cast<int>(components.size()); }
  int mcu_width() const { return 8 * max_horizontal; }
  int mcu_height() const { return 8 * max_vertical; }
  std::uint64_t pixels() const { return static_cast<std::uint64_t>(width) * height; }
  std::uint64_t blocks() const { return static_cast<std::uint64_t>(strips) * strip_blocks; }
};

// The quantized coefficients of a whole image, for when one pass over strips cannot do; or of a few
// strips at a time.
class Coefficients {
 public:
  // Makes room for a frame's blocks, which start out unset.
  void prepare(const Frame& frame) { prepare(frame, frame.strips); }
  // For so many strips only: later ones take the places of earlier ones, in turn.
  void prepare(const Frame& frame, int strips);

  int strips() const { return strips_; }
  // Frees the memory, if it is more than a few strips' worth.
  void release() {
    if (strips_ > 2) *this = {};
  }
  dct::Block* strip(int index) { return &blocks_[index % strips_ * strip_blocks_]; }
  const dct::Block* strip(int index) const { return &blocks_[index % strips_ * strip_blocks_]; }
  // As a StripSource.
  const dct::Block* operator()(int index, dct::Block*, int) const { return strip(index); }

 private:
  Buffer<dct::Block> blocks_;
  int strips_ = 1;
  std::size_t strip_blocks_ = 0;
};

// The seam between pixels and bits. Gives a strip's quantized blocks, either stored or made on the
// spot in `scratch`, which has room for a strip. Threads call it at once, for different strips.
using StripSource = FunctionRef<const dct::Block*(int strip, dct::Block* scratch, int thread)>;

// Blocks that only pad an MCU are coded but never shown. Makes each as cheap as it can be: no AC
// coefficients, and the DC of the block coded before it.
void flatten_padding_blocks(const Frame& frame, int strip, dct::Block* blocks);

}  // namespace huffjpeg
