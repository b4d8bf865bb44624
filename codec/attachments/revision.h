// What has happened to a picture, and what the caller wants done about its attachments.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "codec/frame/orientation.h"
#include "codec/support/bytes.h"
#include "codec/support/diagnostics.h"
#include "huffjpeg/metadata.h"

namespace huffjpeg {

// The default is a change of the entropy coding alone.
struct Revision : Edit, CarryOptions {
  bool new_pixels = false;  // it was decoded, and goes into a file that is made anew
  bool trimmed = false;     // it lost a sliver of edge, so that it could be turned

  // Gives an embedded JPEG the same turn and, if it `shrinks`, the same scale; or nothing if it
  // cannot. Empty where that is not to be tried.
  std::function<std::optional<Bytes>(ByteSpan jpeg, bool shrinks)> remake_embedded{};

  Orientation orientation() const { return Orientation::from_exif(turn); }
  bool is_scaled() const { return scale_x != 1 || scale_y != 1; }
  bool loses_area() const { return trimmed || cropped; }
  // Whether another copy of the picture, or a map of it, would no longer match.
  bool moves_pixels() const { return turn != 1 || upright || loses_area(); }
  bool changes_geometry() const { return moves_pixels() || is_scaled(); }

  // What an embedded JPEG becomes; nothing if it must go.
  std::optional<Bytes> follow(ByteSpan jpeg, bool shrinks) const {
    return loses_area() || !remake_embedded ? std::nullopt : remake_embedded(jpeg, shrinks);
  }
};

inline void warn_dropped(Diagnostics& diagnostics, const std::string& what, const char* why) {
  diagnostics.warn(WarningCode::dropped, what + " was dropped: " + why);
}

// For what must go because the pixels moved.
inline void warn_dropped(Diagnostics& diagnostics, const std::string& what,
                         const Revision& revision) {
  warn_dropped(diagnostics, what,
               revision.cropped ? "it could show what the crop cut off"
                                : "it would not match the turned picture");
}

inline constexpr const char* kNoRoom = "the new file has no place for it";

// Whether a JPEG starts here: SOI, a segment, and the marker of the next. That is too much for
// chance, even in a long video.
inline bool starts_jpeg(ByteSpan bytes) {
  if (bytes.size() < 6 || read16(bytes.data()) != 0xFFD8 || bytes[2] != 0xFF || bytes[3] < 0xC0) {
    return false;
  }
  const std::size_t next = 4 + read16(&bytes[4]);
  return next + 1 < bytes.size() && bytes[next] == 0xFF && bytes[next + 1] >= 0xC0;
}

// Whether a JPEG or a PNG starts anywhere in the bytes.
inline bool holds_picture(ByteSpan bytes) {
  const std::string_view text = as_text(bytes);
  for (std::size_t at = 0; (at = text.find("\xFF\xD8\xFF", at)) != text.npos; ++at) {
    if (starts_jpeg(bytes.subspan(at))) return true;
  }
  return text.find("\x89PNG\r\n") != text.npos;
}

// Data of unknown meaning outlives a crop only if it has at most this many bytes.
inline constexpr std::size_t kTooSmallForAPicture = 512;

}  // namespace huffjpeg
