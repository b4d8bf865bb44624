// Updates Photoshop's image resources to match a changed picture. They hold the IPTC data (caption,
// credit, copyright, place), among thumbnails, paths and copies of Exif.
#pragma once

#include "codec/attachments/attachments.h"
#include "codec/attachments/revision.h"

namespace huffjpeg {

void revise_photoshop(Attachments& attachments, const Revision& revision, Diagnostics& diagnostics);

}  // namespace huffjpeg
