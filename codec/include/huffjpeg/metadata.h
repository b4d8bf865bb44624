// Taking a photograph's metadata along to a new picture that was made from it, so that it stays
// true and shows nothing that was cut off. docs/metadata.md has the rules.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

// How the new picture differs from the one that the metadata came with.
struct Edit {
  int width = 0;  // of the new picture
  int height = 0;
  PixelFormat format = PixelFormat::rgb;
  int turn = 1;          // the pixels were turned as this Exif orientation asks, 1 to 8
  bool upright = false;  // they need no more turning, so the orientation is reset
  bool cropped = false;
  double scale = 1;                // new pixels for each old one, along a side
  bool converted_to_srgb = false;  // through the profile, which is then spent
  bool strip = false;              // keep only what changes how the picture looks
  // The most bytes that Metadata::attachments may take: 0 unless the new file is a JPEG.
  std::size_t room = SIZE_MAX;
  Limits limits{};  // for the metadata, and for the pictures in it that must be turned too
};

struct Carried {
  Metadata metadata{};              // for EncodeOptions
  std::vector<Warning> warnings{};  // one for each thing that was dropped without being asked
};

// From a JPEG. Unlike probe(), it also brings what Metadata has no field for, such as IPTC, an HDR
// gain map or a motion video.
HUFFJPEG_API Result<Carried> carry_metadata(std::span<const std::uint8_t> jpeg,
                                            const Edit& edit) noexcept;

// From a file of another format.
HUFFJPEG_API Result<Carried> carry_metadata(const Metadata& metadata, const Edit& edit) noexcept;

}  // namespace huffjpeg
