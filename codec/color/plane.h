// One component's samples for one strip, as a decoder makes them: the inverse DCT, and then
// upsampling. The encoder uses it too, to see what a decoder will.
//
// The kernels read a sample before the start of a row and a vector past its end. Only this class
// gives them rows, and it keeps those margins.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "codec/color/upsample.h"
#include "codec/frame/frame.h"

namespace huffjpeg {

struct PlaneShape {
  int block_size = 8;  // samples a side after the inverse DCT
  int ratio_across = 1;
  int ratio_down = 1;
  Filter filter = Filter::none;
  int first_block = 0;  // the columns of blocks that are wanted
  int blocks = 0;
  int left = 0;    // in those columns, the first sample that a filter may use
  int width = 0;   // and one past the last
  int height = 0;  // real rows in the image
  int rows = 0;    // in a strip
  int precision = 8;
  bool is_lossless = false;
  // For a scaled plane: the part that may show, in its samples before scaling, from those of
  // `first_block` and the image's top. A scaled sample across its edge is the mean of only what is
  // inside. Otherwise it would bring in what a crop cut off, or what the last blocks hide.
  std::optional<Rect> visible{};

  bool blends_rows() const { return filter == Filter::down || filter == Filter::both; }
};

template <class Sample>
class BasicPlane {
 public:
  // Two rows beside the strip's own, which are 0 and up.
  static constexpr int kRowAbove = -1;
  static constexpr int kSpareRow = -2;

  void prepare(const PlaneShape& shape);
  const PlaneShape& shape() const { return shape_; }

  // Makes the strip's samples from its blocks. Its row 0 is the component's row `top`.
  void transform(const Component& component, const dct::Block* strip, int top = 0);
  // The same from woven blocks, which it uses up. Not for a DeepPlane.
  void transform_woven(const Component& component, dct::Block* strip, int top);

  // Row `y` of the picture, at full size, when the strip's row 0 is the component's row `top`. It
  // lasts until the next call.
  const Sample* upsampled(int y, int top);

  const Sample* row(int y) const { return &samples_[index(y)]; }
  Sample* row(int y) { return &samples_[index(y)]; }
  void copy_row(const BasicPlane& from, int from_y, int y);

 private:
  template <class Block, class Transform>
  void transform_rows(const Component& component, Block* strip, int top,
                      const Transform& transform);
  void repeat_edges();
  std::size_t index(int y) const {
    assert(y >= kSpareRow && y <= shape_.rows);
    return kVectorSlack + (y - kSpareRow) * stride_;
  }

  PlaneShape shape_;
  std::ptrdiff_t stride_ = 0;
  Buffer<Sample> samples_;  // the rows, and after them room to upsample one
};

using Plane = BasicPlane<std::uint8_t>;
template <>
void Plane::transform_woven(const Component& component, dct::Block* strip, int top);

using DeepPlane =
    BasicPlane<std::uint16_t>;  // for any frame but one of 8-bit DCT, and for 16-bit output

// Inline, since it runs for every row of every component, however narrow.
template <class Sample>
inline const Sample* BasicPlane<Sample>::upsampled(int y, int top) {
  const int near = shape_.ratio_down <= 2 ? y >> (shape_.ratio_down - 1) : y / shape_.ratio_down;
  if (shape_.filter == Filter::none) return row(near - top);
  const int far = shape_.blends_rows()
                      ? std::clamp(y % 2 == 0 ? near - 1 : near + 1, 0, shape_.height - 1)
                      : near;
  assert(far - top >= kRowAbove && far - top < shape_.rows);
  Sample* out = &samples_[index(shape_.rows)];
  const BasicUpsampleRow<Sample> rows{shape_.filter,   shape_.ratio_across, y % 2 == 1,
                                      row(near - top), row(far - top),      shape_.width};
  if constexpr (sizeof(Sample) == 1) {
    upsample(rows, out);
  } else {
    deep_upsample(rows, out);
  }
  return out;
}

}  // namespace huffjpeg
