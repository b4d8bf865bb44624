#include "codec/color/plane.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>
#include <utility>

#include "dct/inverse_dct.h"

namespace huffjpeg {
namespace {

// A lossless frame's blocks hold samples.
void copy_samples(std::span<const dct::Block> blocks, int precision, std::uint16_t* samples,
                  std::ptrdiff_t stride) {
  const int middle = 1 << (precision - 1);
  for (const dct::Block& block : blocks) {
    for (int y = 0; y < 8; ++y) {
      std::array<std::uint16_t, 8> row;  // a copy, which compilers make one vector
      for (int x = 0; x < 8; ++x) row[x] = static_cast<std::uint16_t>(block[8 * y + x] + middle);
      std::memcpy(samples + y * stride, row.data(), sizeof row);
    }
    samples += 8;
  }
}

constexpr int kGroupWidth = 8 * dct::kBlockGroup;

// Whether an edge of the rectangle passes through one of the squares of `side` samples that a group
// of blocks, at the origin, is scaled by.
bool cuts_a_sample(const Rect& rect, int side) {
  const auto cuts = [&](int edge, int length) {
    return edge > 0 && edge < length && edge % side != 0;
  };
  return cuts(rect.x, kGroupWidth) || cuts(rect.x + rect.width, kGroupWidth) || cuts(rect.y, 8) ||
         cuts(rect.y + rect.height, 8);
}

// Scales a group of blocks to `size` samples a side. One that is partly `inside` is the mean of
// only that part.
template <class Sample>
void take_means(const Sample* unscaled, const Rect& inside, int size, Sample* out,
                std::ptrdiff_t stride) {
  const auto range_of = [side = 8 / size](int i, int start, int length) {
    const std::pair part{std::max(i * side, start), std::min((i + 1) * side, start + length)};
    return part.first < part.second ? part : std::pair{i * side, (i + 1) * side};
  };
  for (int y = 0; y < size; ++y) {
    const auto [top, bottom] = range_of(y, inside.y, inside.height);
    std::array<int, kGroupWidth> columns{};
    for (int from = top; from < bottom; ++from) {
      for (int x = 0; x < kGroupWidth; ++x) columns[x] += unscaled[from * kGroupWidth + x];
    }
    for (int x = 0; x < size * dct::kBlockGroup; ++x) {
      const auto [left, right] = range_of(x, inside.x, inside.width);
      const int count = (right - left) * (bottom - top);
      const int sum = std::accumulate(columns.begin() + left, columns.begin() + right, 0);
      out[y * stride + x] = static_cast<Sample>((sum + count / 2) / count);
    }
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

// transform(blocks, size, samples, stride) makes `size` rows of samples from a row of blocks.
template <class Sample>
template <class Block, class Transform>
void BasicPlane<Sample>::transform_rows(const Component& component, Block* strip, int top,
                                        const Transform& transform) {
  const int size = shape_.block_size;
  const bool averages_all = shape_.is_lossless && size < 8;  // it has no transform that scales
  for (int y = 0; y < component.vertical; ++y) {
    const auto blocks = component.row(strip, y).subspan(shape_.first_block, shape_.blocks);
    Sample* const samples = row(y * size);
    int done = 0;
    const auto transform_up_to = [&](int end) {
      if (end > done)
        transform(blocks.subspan(done, end - done), size, samples + done * size, stride_);
    };
    for (int b = 0; (shape_.visible || averages_all) && b < shape_.blocks; b += dct::kBlockGroup) {
      Rect inside = shape_.visible.value_or(Rect{});
      inside.x -= 8 * b;
      inside.y -= 8 * (top / size + y);
      if (!averages_all && !cuts_a_sample(inside, 8 / size)) continue;
      transform_up_to(b);
      std::array<Sample, 8 * kGroupWidth> unscaled;
      transform(blocks.subspan(b, dct::kBlockGroup), 8, unscaled.data(), kGroupWidth);
      take_means(unscaled.data(), inside, size, samples + b * size, stride_);
      done = b + dct::kBlockGroup;
    }
    transform_up_to(shape_.blocks);
  }
  repeat_edges();
}

template <class Sample>
void BasicPlane<Sample>::transform(const Component& component, const dct::Block* strip, int top) {
  transform_rows(
      component, strip, top,
      [&](std::span<const dct::Block> blocks, int size, Sample* samples, std::ptrdiff_t stride) {
        if constexpr (sizeof(Sample) == 1) {
          dct::inverse_dct(blocks, component.quant, size, samples, stride);
        } else if (shape_.is_lossless) {
          copy_samples(blocks, shape_.precision, samples, stride);
        } else {
          dct::deep_inverse_dct(blocks, component.quant, size, shape_.precision, samples, stride);
        }
      });
}

template <>
void Plane::transform_woven(const Component& component, dct::Block* strip, int top) {
  transform_rows(
      component, strip, top,
      [&](std::span<dct::Block> blocks, int size, std::uint8_t* samples, std::ptrdiff_t stride) {
        dct::inverse_dct_of_woven(blocks, component.quant, size, samples, stride);
        // That uses up only DC at this size, and a later strip may need all of these blocks.
        if (size == 1 && shape_.visible) set_to_zero(blocks.data(), blocks.size());
      });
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
