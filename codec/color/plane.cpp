#include "codec/color/plane.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "dct/inverse_dct.h"

namespace huffjpeg {
namespace {

// A lossless frame's blocks hold samples. At a `size` below 8, each output is the mean of a square.
void copy_samples(std::span<const dct::Block> blocks, int size, int precision,
                  std::uint16_t* samples, std::ptrdiff_t stride) {
  const int middle = 1 << (precision - 1);
  const int side = 8 / size;
  for (const dct::Block& block : blocks) {
    for (int y = 0; y < size; ++y) {
      std::uint16_t* out = samples + y * stride;
      if (size == 8) {
        std::array<std::uint16_t, 8> row;  // a copy, which compilers make one vector
        for (int x = 0; x < 8; ++x) row[x] = static_cast<std::uint16_t>(block[8 * y + x] + middle);
        std::memcpy(out, row.data(), sizeof row);
        continue;
      }
      for (int x = 0; x < size; ++x) {
        int sum = side * side / 2;
        for (int i = 0; i < side * side; ++i)
          sum += block[8 * (y * side + i / side) + x * side + i % side] + middle;
        out[x] = static_cast<std::uint16_t>(sum / (side * side));
      }
    }
    samples += size;
  }
}

}  // namespace

template <class Sample>
void BasicPlane<Sample>::prepare(const PlaneShape& shape) {
  shape_ = shape;
  stride_ = round_up(shape.blocks * shape.block_size, kVectorSlack) + kVectorSlack;
  // What lies in the margins never reaches a pixel, but it should not be uninitialized.
  const std::size_t size = index(shape.rows) + shape.ratio_across * stride_;
  if (size > samples_.size()) samples_ = Buffer<Sample>::zeroed(size);
}

template <class Sample>
void BasicPlane<Sample>::transform(const Component& component, const dct::Block* strip) {
  const int size = shape_.block_size;
  for (int y = 0; y < component.vertical; ++y) {
    const auto blocks = component.row(strip, y).subspan(shape_.first_block, shape_.blocks);
    Sample* samples = &samples_[index(y * size)];
    if constexpr (sizeof(Sample) == 1) {
      dct::inverse_dct(blocks, component.quant, size, samples, stride_);
    } else if (shape_.is_lossless) {
      copy_samples(blocks, size, shape_.precision, samples, stride_);
    } else {
      dct::deep_inverse_dct(blocks, component.quant, size, shape_.precision, samples, stride_);
    }
  }
  repeat_edges();
}

template <>
void Plane::transform_woven(const Component& component, dct::Block* strip) {
  for (int y = 0; y < component.vertical; ++y) {
    dct::inverse_dct_of_woven(component.row(strip, y).subspan(shape_.first_block, shape_.blocks),
                              component.quant, shape_.block_size,
                              &samples_[index(y * shape_.block_size)], stride_);
  }
  repeat_edges();
}

template <class Sample>
void BasicPlane<Sample>::repeat_edges() {
  if (shape_.filter == Filter::none) return;
  for (int y = 0; y < shape_.rows; ++y) {
    Sample* samples = &samples_[index(y)];
    samples[shape_.left - 1] = samples[shape_.left];
    samples[shape_.width] = samples[shape_.width - 1];
  }
}

// With the repeated edge samples on both sides.
template <class Sample>
void BasicPlane<Sample>::copy_row(const BasicPlane& from, int from_y, int y) {
  std::copy_n(from.row(from_y) - 1, shape_.width + 2, &samples_[index(y) - 1]);
}

template class BasicPlane<std::uint8_t>;
template class BasicPlane<std::uint16_t>;

}  // namespace huffjpeg
