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

inline constexpr const char* kCouldHoldLocation = "it could hold the location";

// The default is a change of the entropy coding alone.
struct Revision : Edit {
  bool new_pixels = false;   // it was decoded, and goes into a file that is made anew
  bool repainted = false;    // the caller has held the pixels, and may have painted over something
  bool for_sharing = false;  // a crop or a size was asked of the new pixels
  bool made_gray = false;
  bool trimmed = false;  // it lost a sliver of edge, so that it could be turned

  // As in CarryOptions.
  bool strip = false;
  bool strip_location = false;
  Keep keep{};
  std::size_t room = SIZE_MAX;
  Limits limits{};
  int dpi = 0;

  // Gives an embedded JPEG the same turn, the same choice of metadata and, if it `shrinks`, the
  // same scale; or nothing if it cannot. Empty where that is not to be tried.
  std::function<std::optional<Bytes>(ByteSpan jpeg, bool shrinks)> remake_embedded{};

  // Takes the fields that the options of every call have.
  template <class Options>
  void choose(const Options& options) {
    require_argument(!options.strip_location || !options.keep.location,
                     "the location cannot be both stripped and kept");
    strip = options.strip;
    strip_location = options.strip_location;
    keep = options.keep;
    limits = options.limits;
  }

  Orientation orientation() const { return Orientation::from_exif(turn); }
  bool is_scaled() const { return scale_x != 1 || scale_y != 1; }
  bool loses_area() const { return trimmed || cropped; }
  bool moves_pixels() const { return turn != 1 || upright || loses_area(); }
  bool changes_geometry() const { return moves_pixels() || is_scaled(); }

  // Whether the new file is meant to show less than the old. Data of unknown meaning then goes too.
  bool hides() const { return cropped || repainted || for_sharing; }
  // Whether each other copy of the picture, or map of it, must follow the change or be dropped.
  bool outdates_pictures() const { return changes_geometry() || hides() || made_gray; }
  bool drops_location() const { return !keep.location && (strip || strip_location || for_sharing); }
  bool drops_video() const { return !keep.video && (strip || hides()); }
  // Whether what holds other pictures, and so their metadata too, must be gone through.
  bool needs_review() const { return outdates_pictures() || drops_location() || strip; }

  // What an embedded JPEG becomes; nothing if it must go. One that keeps its size is not shared.
  std::optional<Bytes> follow(ByteSpan jpeg, bool shrinks) const {
    const bool must_go =
        strip || loses_area() || repainted || made_gray || (for_sharing && !shrinks);
    return must_go || !remake_embedded ? std::nullopt : remake_embedded(jpeg, shrinks);
  }

  const char* reason() const {
    if (cropped) return "it could show what the crop cut off";
    if (for_sharing) return "a resized or cropped copy is for sharing";
    if (repainted) return "it could show what was changed in the pixels";
    if (made_gray) return "it would not match the gray picture";
    return changes_geometry() ? "it would not match the turned picture" : kCouldHoldLocation;
  }
};

inline void warn_dropped(Diagnostics& diagnostics, const std::string& what, const char* why,
                         Remedy remedy = Remedy::none) {
  diagnostics.warn(WarningCode::dropped, what + " was dropped: " + why, remedy);
}

// For what must go because of the revision. Stripping asks for that, and so is not told.
inline void warn_dropped(Diagnostics& diagnostics, const std::string& what,
                         const Revision& revision, Remedy remedy = Remedy::none) {
  if (revision.strip) return;
  const bool is_for_location = remedy == Remedy::keep_location;
  warn_dropped(diagnostics, what, is_for_location ? kCouldHoldLocation : revision.reason(), remedy);
}

inline void warn_location_dropped(Diagnostics& diagnostics, const Revision& revision) {
  if (revision.strip || revision.strip_location) return;
  warn_dropped(diagnostics, "the location", "a resized or cropped copy is for sharing",
               Remedy::keep_location);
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

// The offset of the first JPEG, or bytes.size().
inline std::size_t find_jpeg(ByteSpan bytes) {
  const std::string_view text = as_text(bytes);
  for (std::size_t at = 0; (at = text.find("\xFF\xD8\xFF", at)) != text.npos; ++at) {
    if (starts_jpeg(bytes.subspan(at))) return at;
  }
  return bytes.size();
}

// Whether the text has what a JPEG or a PNG begins with in Base64.
inline bool holds_base64_picture(std::string_view text) {
  return text.find("/9j/") != text.npos || text.find("iVBORw0K") != text.npos;
}

// Whether a JPEG or a PNG starts anywhere in the bytes.
inline bool holds_picture(ByteSpan bytes) {
  return find_jpeg(bytes) < bytes.size() || as_text(bytes).find("\x89PNG\r\n") != std::string::npos;
}

// Data of unknown meaning outlives a crop only if it has at most this many bytes.
inline constexpr std::size_t kTooSmallForAPicture = 512;

}  // namespace huffjpeg
