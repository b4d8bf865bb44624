// Updates what follows the image in its file to match a changed picture.
#pragma once

#include <cstddef>
#include <vector>

#include "codec/attachments/revision.h"
#include "codec/attachments/trailer_parts.h"

namespace huffjpeg {

// Turns, shrinks or drops each part, records that in `parts`, and brings the multi-picture index up
// to date. If together they need more than `room`, they all go.
void revise_trailer(Attachments& attachments, std::span<TrailerPart> parts,
                    const Revision& revision, std::size_t room, Diagnostics& diagnostics);

// Whether the picture that the XMP or an ISO 21496-1 segment speaks of can still be there.
bool keeps_gain_map(std::span<const TrailerPart> parts);

}  // namespace huffjpeg
