// Options that several calls share.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <tuple>

#include "huffjpeg/image.h"

namespace huffjpeg {

// Called from time to time with the fraction of the work that is done, from 0 to 1. Return false to
// cancel.
using Progress = std::function<bool(double done)>;

// Checked before anything is allocated; a file that exceeds a limit gives ErrorCode::over_limit.
struct Limits {
  std::uint64_t max_pixels = 500'000'000;
  std::uint64_t max_memory = std::uint64_t{4} << 30;  // bytes, including the decoded image
  int max_scans = 500;
};

// The metadata that stays even though `strip`, a crop or a new size would remove it.
struct Keep {
  bool copyright = false;  // the copyright notice, the author and the credit
  bool location = false;   // GPS data and place names
  bool video = false;      // a motion photo's video, which still shows what was cropped or changed
};

// Each filter is widened when it shrinks a picture, so that nothing aliases, as in Pillow.
enum class ResizeFilter { lanczos, bicubic, bilinear };

// Which part of the upright picture a result shows, and at what size. The steps apply in the order
// of the fields. Give at most one of `fit`, `fill` and `size`.
//
//   crop     Keep only this part. DecodeOptions calls it `region`.
//   fit      Shrink into this box, keeping the aspect ratio. A side of 0 sets no limit.
//   fill     Shrink or enlarge to cover this box, and crop the excess evenly.
//   size     Shrink or enlarge to exactly this size. A side of 0 keeps the aspect ratio.
//   mirror   Swap left and right.
//
// The fields are a macro because a designated initializer, such as {.fit = {256, 256}}, can name
// only a struct's own members.
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name
#define HUFFJPEG_FRAMING_FIELDS(part) \
  std::optional<Rect> part{};         \
  Size fit{};                         \
  Size fill{};                        \
  Size size{};                        \
  bool mirror = false;                \
  ResizeFilter filter = ResizeFilter::lanczos
// NOLINTEND(bugprone-macro-parentheses)

struct Framing {
  HUFFJPEG_FRAMING_FIELDS(crop);
};

// Declares the same fields in a struct of options, with framing() and set_framing() to copy them
// all.
#define HUFFJPEG_FRAMING(part)                                                \
  Framing framing() const { return {part, fit, fill, size, mirror, filter}; } \
  void set_framing(const Framing& to) {                                       \
    std::tie(part, fit, fill, size, mirror, filter) =                         \
        std::tie(to.crop, to.fit, to.fill, to.size, to.mirror, to.filter);    \
  }                                                                           \
  HUFFJPEG_FRAMING_FIELDS(part)

}  // namespace huffjpeg
