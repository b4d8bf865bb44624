// What reading an image file gives, whatever its format.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/imageio/bytes.h"

namespace huffjpeg::imageio {

using Color = Rgb;
inline constexpr Color kPureWhite = {255, 255, 255};

struct Picture {
  Buffer storage{};
  // Points into `storage`. Gray or rgb, unless ReadOptions asked for cmyk or for 16 bits. Rows may
  // be padded, so use row() or `stride`.
  ImageView view{};
  Metadata metadata{};  // as in the file, whatever `edit` says
  Edit edit{};          // what reading did to the pixels
  Buffer jpeg{};        // the file, if it is a JPEG, which may hold more than `metadata` does
  std::vector<Warning> warnings{};  // what was odd, damaged, dropped or converted
  bool damaged = false;             // a JPEG of which only part could be recovered
  int sound_rows = 0;               // if so, how many rows precede the damage
  int precision = 8;                // of `view`; other than 8 only in a format of 16 bits

  // Adds a warning, unless it is there already or there are very many.
  void warn(WarningCode code, std::string message);
  // For what reading changed as a matter of course, such as transparency.
  void note(std::string message) { warn(WarningCode::converted, std::move(message)); }
  // Warns that `what` was dropped because it `fault`, such as "is broken".
  void drop(const std::string& what, std::string_view fault = "cannot be carried over") {
    warn(WarningCode::dropped, (what + " ").append(fault) + ", and was dropped");
  }

  // Replaces the pixels with packed, uninitialized rows. After them is a spare byte for each, which
  // lets PNG's filter work in place.
  MutableImageView allocate(int width, int height, PixelFormat format);
  bool is_as_allocated() const;
};

// From 0..`from` to 0..`to`, rounding to the nearest.
constexpr std::uint32_t rescaled(std::uint32_t sample, std::uint32_t from, std::uint32_t to) {
  return (sample * to + from / 2) / from;
}

// A table of what each sample of so many bits becomes at another precision.
std::vector<std::uint16_t> scaled_levels(int bits, int precision);

// Scales the samples to this precision, in a format of 16 bits. Any above their own are clamped.
void set_precision(Picture& picture, int precision);

// A copy with packed rows, as gray or rgb, with as many bits as it had. Gray is made from color as
// JFIF makes luma.
Picture convert(const ImageView& image, PixelFormat format);

}  // namespace huffjpeg::imageio
