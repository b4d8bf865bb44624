// A motion photo's video, which is an MP4 or QuickTime file (ISO/IEC 14496-12): a row of boxes,
// each with a size and a type.
#pragma once

#include <cstddef>

#include "codec/support/bytes.h"

namespace huffjpeg {

// The offset of the first video, or bytes.size().
std::size_t find_video(ByteSpan bytes);

// How many bytes its sound boxes take.
std::size_t size_of_boxes(ByteSpan video);

// Whether its samples or its index end too soon.
bool is_cut_off(ByteSpan video);

// Blanks the metadata that could hold a position or a place name, and leaves every size and offset
// as it is. Returns whether there was any.
bool erase_video_location(std::span<std::uint8_t> video);

// Blanks a maker's own fields before and after the boxes, such as the code of the phone's country.
// Returns how many bytes that took.
std::size_t erase_around_video(std::span<std::uint8_t> video);

}  // namespace huffjpeg
