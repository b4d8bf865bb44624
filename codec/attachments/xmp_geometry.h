// What XMP says of a picture's size, and of places in it.
#pragma once

#include "codec/attachments/change.h"
#include "codec/attachments/xmp_packet.h"

namespace huffjpeg {

// Makes it true of the changed picture, or drops it with a warning.
void update_xmp_geometry(XmpPacket& packet, const Change& change, Diagnostics& diagnostics);

}  // namespace huffjpeg
