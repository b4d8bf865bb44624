// Rewriting a JPEG from its DCT coefficients, which loses no quality. A damaged input is refused,
// and so is a lossless (SOF3) one, which has no coefficients. docs/metadata.md says what becomes of
// thumbnails and other attachments.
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
  int threads = 1;  // 0 means one for each core
  Limits limits{};
  // Any change voids Content Credentials (C2PA), so optimize() leaves such a file as it is, unless
  // this, `strip` or `strip_location` is set.
  bool drop_credentials = false;
  WarningSink on_warning{};  // called for each quirk, and for each item that was dropped
  // For optimize(): convert arithmetic coding to Huffman coding, which every browser opens, even if
  // the file grows.
  bool huffman = false;
  Progress progress{};
};

// The same pixels with optimal Huffman codes. If that saves nothing, the input's coded data is
// kept.
HUFFJPEG_API Result<std::vector<std::uint8_t>> optimize(
    std::span<const std::uint8_t> jpeg, const RewriteOptions& options = {}) noexcept;

// The steps refer to the picture as people see it, and apply in the order of the fields. Every step
// first turns the picture upright, as its Exif tag says, and resets the tag.
struct Transform {
  bool auto_orient = false;  // turn the picture upright even if there is no other step
  int rotate = 0;            // 0, 90, 180 or 270 degrees clockwise
  bool flip_horizontal = false;
  bool flip_vertical = false;
  // Blocks that the crop's right and bottom edges cut through are encoded again, so that no pixel
  // from outside the crop stays in the file.
  std::optional<Rect> crop{};
  // The result's top and left edges cannot cut through an MCU. That is an error, unless `trim`
  // moves those edges inwards.
  bool trim = false;
};

// The result has Huffman codes. If the steps change nothing, a Huffman-coded input is returned as
// it is.
HUFFJPEG_API Result<std::vector<std::uint8_t>> transform(
    std::span<const std::uint8_t> jpeg, const Transform& steps,
    const RewriteOptions& options = {}) noexcept;

}  // namespace huffjpeg
