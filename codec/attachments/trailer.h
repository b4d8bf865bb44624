// What follows the image in its file: previews, an HDR gain map, a depth map, a motion video.
#pragma once

#include <cstddef>
#include <vector>

#include "codec/attachments/attachments.h"
#include "codec/attachments/revision.h"

namespace huffjpeg {

struct TrailerPart {
  enum class Kind { preview, gain_map, picture, video, filler, unknown };

  Kind kind = Kind::unknown;
  std::size_t offset = 0;  // in the old trailer
  std::size_t size = 0;
  std::size_t new_offset = 0;
  std::size_t new_size = 0;  // 0 if it was dropped

  bool is_picture() const { return kind <= Kind::picture; }
  bool is_kept() const { return new_size != 0; }
};

// Turns, shrinks or drops each part, and brings the multi-picture index up to date. If together
// they need more than `room`, they all go. Returns the parts, which cover the old trailer in order.
std::vector<TrailerPart> revise_trailer(Attachments& attachments, const Revision& revision,
                                        std::size_t room, Diagnostics& diagnostics);

// Whether the picture that the XMP or an ISO 21496-1 segment speaks of can still be there.
bool keeps_gain_map(std::span<const TrailerPart> parts);

}  // namespace huffjpeg
