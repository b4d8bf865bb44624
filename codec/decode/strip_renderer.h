// The pixel side of the decoder, for one strip: blocks -> inverse DCT -> upsample -> color.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/color/upsample.h"
#include "codec/frame/frame.h"

namespace huffjpeg {

// What is to be made of a frame: its scale, the part wanted, and the format.
struct RenderPlan {
  struct Plane {
    int block_size = 8;  // samples a side after the inverse DCT
    int ratio_across = 1;
    int ratio_down = 1;
    Filter filter = Filter::none;
    int first_block = 0;  // the columns of blocks that the window needs
    int blocks = 0;
    int width = 0;   // real samples in those columns
    int height = 0;  // real rows in the image
    int rows = 0;    // in a strip
    std::ptrdiff_t stride = 0;
  };

  // `window` is in the scaled image.
  RenderPlan(const Frame& source, int scale_denominator, const Rect& wanted,
             PixelFormat pixel_format);

  const Frame& frame;
  Rect window;
  PixelFormat format;
  std::vector<Plane> planes;
  int strip_height = 0;
  int skipped_pixels = 0;  // at the left of the planes, before the window
  // 1 if a filter works downwards: a strip's last row then waits for the first of the next.
  int lag = 0;
  int first_strip = 0;
  int end_strip = 0;
};

// Where rows go: row y of the scaled image is row y - top of the view.
struct RowTarget {
  MutableImageView view;
  int top = 0;
};

class StripRenderer {
 public:
  explicit StripRenderer(const RenderPlan& plan);

  // Makes the strip's samples. The last row of the strip before stays, for the filter.
  void transform(int strip, const StripSource& source, int thread);

  // Writes the rows from `first` to `end` - 1 that lie in the window. They may start `lag` rows
  // above the current strip.
  void write_rows(int first, int end, const RowTarget& target);

  // Where two threads' work meets. The lower one saves its first row of samples. The upper one,
  // when both are done, takes that in place of a next strip, and writes the two rows between.
  void save_first_row();
  void write_seam(const StripRenderer& below, const RowTarget& target);

  // Prepares to take the strip after the one that `other` did last.
  void continue_from(const StripRenderer& other);

 private:
  static constexpr int kRowAbove = -1;
  static constexpr int kSavedRow = -2;

  std::uint8_t* row(std::size_t plane, int y) {
    return &samples_[origins_[plane] + y * plan_->planes[plane].stride];
  }
  void copy_row(std::size_t plane, const StripRenderer& from, int from_y, int y);
  void move_on_to(int strip);

  const RenderPlan* plan_;
  int strip_ = 0;
  Buffer<dct::Block> blocks_;
  Buffer<std::uint8_t> samples_;
  std::vector<std::ptrdiff_t> origins_;    // of each plane's row 0
  std::vector<std::ptrdiff_t> upsampled_;  // of each plane's row at full size
};

}  // namespace huffjpeg
