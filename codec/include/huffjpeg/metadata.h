// A picture's metadata, and how to carry it over to a new picture that was made from the old one.
// docs/metadata.md has the rules.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "huffjpeg/export.h"
#include "huffjpeg/options.h"
#include "huffjpeg/result.h"

namespace huffjpeg {

// Pixels per unit, 1 to 65535. Without a unit, x and y give only the pixels' aspect ratio.
struct Density {
  enum class Unit { none, inch, centimetre };
  int x = 1;
  int y = 1;
  Unit unit = Unit::none;
};

struct Attachments;

// Empty means absent. Text is the file's own bytes: escape it before you show it.
struct Metadata {
  std::vector<std::uint8_t> icc{};   // the whole profile
  std::vector<std::uint8_t> exif{};  // from the TIFF header ("II" or "MM") on; at most 65527 bytes
  std::string xmp{};                 // the packet; at most 65504 bytes
  std::vector<std::string> comments{};
  std::optional<Density> density{};
  // Metadata that has no field here, such as IPTC or an HDR gain map. Only carry_metadata() sets
  // it.
  std::shared_ptr<const Attachments> attachments{};

  // The Exif orientation, 1 to 8. It is 1 (upright) when `exif` has none or is broken.
  HUFFJPEG_API int orientation() const noexcept;
  // A string that identifies the shot, made from the Exif: the camera's make, model and serial
  // number, the time, and the picture's unique ID. Empty if there are none, or memory ran out.
  HUFFJPEG_API std::string exposure_id() const noexcept;
  // Sets the orientation in `exif`, which is created, or replaced if broken. Returns false and
  // changes nothing if `value` is not 1 to 8 or memory ran out.
  HUFFJPEG_API bool set_orientation(int value) noexcept;
};

// The record of what a decode or a resize did to a picture. Pass it to carry_metadata() unchanged.
struct Edit {
  Size source{};  // the old picture, as it was stored
  int width = 0;  // of the new picture
  int height = 0;
  PixelFormat format = PixelFormat::rgb;
  int turn = 1;          // the pixels were turned or mirrored as this Exif orientation asks, 1 to 8
  bool upright = false;  // the picture's own orientation was applied
  bool cropped = false;
  bool reframed = false;  // a crop or a size was asked for, even if the picture already had it
  double scale_x = 1;     // new pixels per old pixel, horizontally in the new picture
  double scale_y = 1;     // the same, vertically
  bool converted_to_srgb = false;
  bool from_pixels = false;  // made by resize(), so it does not record an earlier decode
};

struct CarryOptions {
  bool strip = false;           // keep only what changes how the picture looks
  bool strip_location = false;  // remove GPS data and place names
  Keep keep{};
  // Set this if you have not changed the pixels since the edit. Otherwise thumbnails, gain maps,
  // depth maps, embedded originals and video are dropped, since they could show what you removed.
  bool pixels_untouched = false;
  // The maximum size of Metadata::attachments, in bytes. Give 0 unless the new file is a JPEG.
  std::size_t room = SIZE_MAX;
  Limits limits{};  // for the metadata, and for embedded pictures that are resized or turned
  int dpi = 0;      // if not 0, the new density in pixels per inch, wherever the metadata gives one
};

struct Carried {
  Metadata metadata{};              // for EncodeOptions
  std::vector<Warning> warnings{};  // one for each item that was dropped unasked
};

// Updates a JPEG's metadata to match the pixels that a decode made of it. Unlike probe(), this also
// includes what Metadata has no field for, such as IPTC. A cropped or resized copy loses its
// location, as in recompress().
HUFFJPEG_API Result<Carried> carry_metadata(std::span<const std::uint8_t> jpeg, const Edit& edit,
                                            const CarryOptions& options = {}) noexcept;

// The same for an Edit from resize(). `metadata` must describe the pixels that were passed to
// resize(), as the metadata from probe() does for decoded pixels.
HUFFJPEG_API Result<Carried> carry_metadata(const Metadata& metadata, const Edit& edit,
                                            const CarryOptions& options = {}) noexcept;

}  // namespace huffjpeg
