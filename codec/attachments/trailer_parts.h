// What follows the image in its file: previews, an HDR gain map, a depth map, a motion video.
#pragma once

#include <cstddef>
#include <vector>

#include "codec/attachments/attachments.h"

namespace huffjpeg {

struct TrailerPart {
  // The first three are maps or copies of the picture, which can follow a change of it. A loose
  // picture is one whose relation to the image we do not know, such as the original of an edit.
  enum class Kind { preview, gain_map, picture, loose_picture, video, filler, unknown };

  Kind kind = Kind::unknown;
  std::size_t offset = 0;  // in the old trailer
  std::size_t size = 0;
  std::size_t new_offset = 0;
  std::size_t new_size = 0;  // 0 if it was dropped

  bool is_picture() const { return kind <= Kind::loose_picture; }
  bool is_kept() const { return new_size != 0; }
  // For messages, such as "the motion video".
  const char* name() const;
};

// The parts cover the trailer, in order.
std::vector<TrailerPart> split_trailer(const Attachments& attachments);

// The least size that the trailer must have, to hold what the XMP says is in it.
double size_listed_in_xmp(const Attachments& attachments);

}  // namespace huffjpeg
