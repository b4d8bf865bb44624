// The pixel side of the decoder, for one strip: blocks -> inverse DCT -> upsample -> color. If the
// picture is to be resized, the pass across is made here too.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "codec/color/plane.h"
#include "codec/icc/matrix_transform.h"
#include "codec/resize/across.h"

namespace huffjpeg {

struct OutputKind {
  PixelFormat format = PixelFormat::rgb;
  bool is_planar = false;  // the planes as they are, each in that format

  bool blends = true;                 // in upsampling; otherwise samples are repeated
  bool is_cut_out = false;            // nothing to the left or right of the area is blended into it
  std::optional<ColorSpace> space{};  // what the components are taken for, if not the frame's
  // For a scaled picture: the part of the full one that may show. See PlaneShape::visible.
  std::optional<Rect> visible{};
  bool keeps_values = false;  // samples of under 8 bits are not stretched to 0 to 255
  const MatrixTransform* to_srgb = nullptr;  // only from planes of 8 bits, to three colors
};

inline bool takes_deep_planes(const Frame& frame, PixelFormat format) {
  return frame.process == Process::lossless || frame.precision != 8 || has_16_bits(format);
}

// What is to be made of a frame: its scale, the part wanted, and the format.
struct RenderPlan {
  RenderPlan() = default;
  // The scale is `eighths` / 8: 1, 2, 4 or 8, or for a frame of DCT anything up to 16.
  // `wanted` is in the scaled image.
  RenderPlan(const Frame& source, int eighths, const Rect& wanted, const OutputKind& kind,
             dct::Order its_order);

  const Frame* frame = nullptr;
  Rect area;
  OutputKind output;
  ColorSpace space = ColorSpace::ycbcr;
  bool is_deep = false;  // whether it takes DeepPlanes
  // Of the source's blocks. Woven ones it must put in the scratch, which is kept zero for it.
  dct::Order order = dct::Order::zigzag;
  InlineVector<PlaneShape, kMaxComponents> planes;
  int strip_height = 0;
  int skipped_pixels = 0;  // at the left of the planes, before the area
  // 1 if a filter works downwards: a strip's last row then waits for the first of the next.
  int lag = 0;
  int first_strip = 0;
  int end_strip = 0;

  // Has the rows resized across, which is the first half of resizing a picture. The two Weights
  // must outlive the plan, and the second is filled in here.
  void resize_across(const resampling::Weights& weights, resampling::Weights& of_chroma);
  const resampling::Weights* across = nullptr;
  // Set if the planes can be resized before they become pixels. Chroma then has fewer samples to
  // filter and needs no upsampling across, and color is converted at the new width.
  const resampling::Weights* chroma_across = nullptr;
};

// Where rows go: row y of the scaled image is row y - top of the view. Planes are whole.
struct RowTarget {
  MutableImageView view{};
  int top = 0;
  std::span<const MutableImageView> planes{};

  int end() const { return top + view.height; }
};

class StripRenderer {
 public:
  void prepare(const RenderPlan& plan);

  // Makes the strip's samples. The last row of the strip before stays, for the filter.
  void transform(int strip, StripSource source, int thread);

  // Writes those of the rows from `first` to `end` - 1 that the area and the target have. They may
  // start `lag` rows above the current strip.
  void write_rows(int first, int end, const RowTarget& target);

  // Where two threads' work meets. The lower one saves its first row of samples. The upper one,
  // when both are done, takes that in place of a next strip, and writes the two rows between.
  void save_first_row();
  void write_seam(const StripRenderer& below, const RowTarget& target);

  // Prepares to take the strip after the one that `other` did last.
  void continue_from(const StripRenderer& other);

 private:
  // Calls work(planes) with those that the plan takes, of this renderer and then of each other one.
  template <class Work, class... Others>
  void with_planes(const Work& work, const Others&... others) {
    const std::size_t count = plan_->planes.size();
    if (plan_->is_deep) return work(std::span(deep_planes_).first(count), others.deep_planes_...);
    work(std::span(planes_).first(count), others.planes_...);
  }
  // The same, and then again with the resized planes if there are any.
  template <class Work, class... Others>
  void with_all_planes(const Work& work, const Others&... others) {
    with_planes(work, others...);
    if (plan_->chroma_across != nullptr)
      work(std::span(resized_).first(plan_->planes.size()), others.resized_...);
  }
  void move_on_to(int strip);
  void resize_planes();
  template <class Sample>
  void write_pixels(std::span<BasicPlane<Sample>> planes, int left, int top,
                    const MutableImageView& pixels);
  void copy_planes(std::span<const MutableImageView> targets);

  const RenderPlan* plan_ = nullptr;
  int strip_ = 0;
  Buffer<dct::Block> blocks_;
  std::array<Plane, kMaxComponents> planes_;
  std::array<DeepPlane, kMaxComponents> deep_planes_;

  // These are only for resizing across.
  resampling::PassAcross across_;
  std::array<Plane, kMaxComponents> resized_;
  bool uses_resized_planes_ = false;  // for the current strip; otherwise its pixels are resized
  bool first_used_resized_planes_ = false;  // the same for the strip whose first row was saved
  Buffer<std::uint8_t> pixels_;
};

}  // namespace huffjpeg
