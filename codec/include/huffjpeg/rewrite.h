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
  bool progressive = false;  // write a progressive file even if the input is sequential
  bool strip = false;        // keep only the metadata that changes how the picture looks
  int threads = 1;           // 0 means one a core
  Limits limits{};
  // Any change voids Content Credentials (C2PA), so optimize() leaves such a file as it is, unless
  // this or `strip` is set.
  bool drop_credentials = false;
  WarningSink on_warning{};  // told what was odd, and what was dropped
  // For optimize(): give Huffman codes, which every browser opens, even if arithmetic ones were
  // smaller.
  bool huffman = false;
};

// The same pixels with optimal Huffman codes. Never larger: if rewriting gains nothing, the input's
// coding is kept.
HUFFJPEG_API Result<std::vector<std::uint8_t>> optimize(
    std::span<const std::uint8_t> jpeg, const RewriteOptions& options = {}) noexcept;

// The steps apply in the order of the fields.
struct Transform {
  bool auto_orient = false;  // turn upright as the Exif tag says, and reset the tag
  int rotate = 0;            // 0, 90, 180 or 270 degrees clockwise
  bool flip_horizontal = false;
  bool flip_vertical = false;
  std::optional<Rect> crop{};  // its top left corner must lie on the grid of MCUs
  // A partial MCU cannot move to the top or left edge. That is an error, unless `trim` drops it.
  bool trim = false;
};

// The result has Huffman codes. Steps that change nothing give such an input back.
HUFFJPEG_API Result<std::vector<std::uint8_t>> transform(
    std::span<const std::uint8_t> jpeg, const Transform& steps,
    const RewriteOptions& options = {}) noexcept;

}  // namespace huffjpeg
