// The Exif tags (CIPA DC-008) that reading a picture depends on. Editing is in codec/attachments/.
#pragma once

#include <optional>

#include "codec/markers/tiff.h"
#include "huffjpeg/metadata.h"

namespace huffjpeg {

namespace exif_tag {
inline constexpr unsigned kInteropIndex = 0x0001;
inline constexpr unsigned kOrientation = 0x0112;
inline constexpr unsigned kXResolution = 0x011A;
inline constexpr unsigned kYResolution = 0x011B;
inline constexpr unsigned kResolutionUnit = 0x0128;
inline constexpr unsigned kThumbnail = 0x0201;
inline constexpr unsigned kThumbnailSize = 0x0202;
inline constexpr unsigned kExifDirectory = 0x8769;
inline constexpr unsigned kGpsDirectory = 0x8825;
inline constexpr unsigned kMakerNote = 0x927C;
inline constexpr unsigned kColorSpace = 0xA001;
inline constexpr unsigned kPixelXDimension = 0xA002;  // the height's tag follows it
inline constexpr unsigned kInteropDirectory = 0xA005;
}  // namespace exif_tag

// The directories that Exif defines; 0 for one that is absent.
struct ExifDirectories {
  explicit ExifDirectories(const Tiff& tiff);

  std::size_t image;
  std::size_t exif;
  std::size_t gps;
  std::size_t interop;
  std::size_t thumbnail;
};

// Callers often give Exif as they found it in a JPEG, with the segment's name in front.
ByteSpan without_exif_prefix(ByteSpan exif);

// Whether the header is sound and points to a directory inside the data.
bool exif_is_readable(ByteSpan exif);

// 1 to 8, and 1 if there is none.
int exif_orientation(ByteSpan exif);

// Cameras that shoot in Adobe RGB embed no profile, and say so only in the Exif.
bool exif_says_adobe_rgb(ByteSpan exif);

std::optional<Density> exif_density(ByteSpan exif);

// The size of the picture, if the Exif gives it.
std::optional<Size> exif_size(ByteSpan exif);

// The size that a picture has at 72 pixels an inch, by the Exif's resolution.
std::optional<Size> css_size(ByteSpan exif, const Size& picture);

// Whether the Exif gives that as the size, and not the picture's own. A browser then shows the
// picture so (HTML's density-corrected natural size).
bool has_css_size(ByteSpan exif, const Size& picture);

// Whether a value, or the thumbnail, ends after the first `size` bytes and inside the data.
bool exif_reaches_past(ByteSpan exif, std::size_t size);

}  // namespace huffjpeg
