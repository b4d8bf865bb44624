// What XMP says of a picture's size, and of places in it.
#pragma once

#include "codec/attachments/revision.h"
#include "codec/attachments/xmp_packet.h"

namespace huffjpeg {

// Makes it true of the changed picture, or drops it with a warning.
void update_xmp_geometry(XmpPacket& packet, const Revision& revision, Diagnostics& diagnostics);

}  // namespace huffjpeg
