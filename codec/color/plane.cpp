#include "codec/color/plane.h"

#include <cstring>

#include "dct/inverse_dct.h"

namespace huffjpeg {

void Plane::prepare(const PlaneShape& shape) {
  shape_ = shape;
  stride_ = round_up(shape.blocks * shape.block_size, kVectorSlack) + kVectorSlack;
  // What lies in the margins never reaches a pixel, but it should not be uninitialized.
  const std::size_t size = index(shape.rows) + shape.ratio_across * stride_;
  if (size > samples_.size()) samples_ = Buffer<std::uint8_t>::zeroed(size);
}

void Plane::transform(const Component& component, const dct::Block* strip) {
  for (int y = 0; y < component.vertical; ++y) {
    dct::inverse_dct(component.row(strip, y).subspan(shape_.first_block, shape_.blocks),
                     component.quant, shape_.block_size, &samples_[index(y * shape_.block_size)],
                     stride_);
  }
  if (shape_.filter == Filter::none) return;
  for (int y = 0; y < shape_.rows; ++y) {
    std::uint8_t* samples = &samples_[index(y)];
    samples[-1] = samples[0];
    samples[shape_.width] = samples[shape_.width - 1];
  }
}

// With the repeated edge samples on both sides.
void Plane::copy_row(const Plane& from, int from_y, int y) {
  std::memcpy(&samples_[index(y) - 1], from.row(from_y) - 1, shape_.width + 2);
}

}  // namespace huffjpeg
