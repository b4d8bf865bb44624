// Rewriting a JPEG without decoding it to pixels, so that nothing of the picture is lost. A damaged
// input is refused, and so is one of Process::lossless, which has no coefficients. docs/metadata.md
// says what becomes of thumbnails and other attachments.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "huffjpeg/export.h"
#include "huffjpeg/options.h"
#include "huffjpeg/result.h"

namespace huffjpeg {

struct RewriteOptions {
  bool progressive = false;     // write a progressive file even if the input is sequential
  bool strip = false;           // keep only the metadata that changes how the picture looks
  bool strip_location = false;  // remove GPS data and place names
  Keep keep{};
  int threads = 1;  // 0 means one a core
  Limits limits{};
  // Any change voids Content Credentials (C2PA), so optimize() leaves such a file as it is, unless
  // this, `strip` or `strip_location` is set.
  bool drop_credentials = false;
  WarningSink on_warning{};  // told what was odd, and what was dropped
  // For optimize(): give Huffman codes, which every browser opens, even if arithmetic ones were
  // smaller.
  bool huffman = false;
  Progress progress{};
};

// The same pixels with optimal Huffman codes. If those gain nothing, the input's coding is kept.
HUFFJPEG_API Result<std::vector<std::uint8_t>> optimize(
    std::span<const std::uint8_t> jpeg, const RewriteOptions& options = {}) noexcept;

// The steps refer to the picture as people see it, and apply in the order of the fields. So any of
// them first turns the picture upright, as its Exif tag says, and resets the tag.
struct Transform {
  bool auto_orient = false;  // turn the picture upright even if there is no other step
  int rotate = 0;            // 0, 90, 180 or 270 degrees clockwise
  bool flip_horizontal = false;
  bool flip_vertical = false;
  // Blocks that its right and bottom edges cut through are coded again, so that they hide nothing.
  std::optional<Rect> crop{};
  // The result's top and left edges cannot cut through an MCU. That is an error, unless `trim`
  // moves those edges inwards.
  bool trim = false;
};

// The result has Huffman codes. Steps that change nothing give such an input back.
HUFFJPEG_API Result<std::vector<std::uint8_t>> transform(
    std::span<const std::uint8_t> jpeg, const Transform& steps,
    const RewriteOptions& options = {}) noexcept;

}  // namespace huffjpeg
