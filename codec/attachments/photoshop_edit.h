// Makes Photoshop's image resources true of a picture whose pixels have moved. They hold the IPTC
// data (caption, credit, copyright), which stays, among thumbnails, paths and copies of Exif.
#pragma once

#include "codec/attachments/attachments.h"
#include "codec/attachments/revision.h"

namespace huffjpeg {

void revise_photoshop(Attachments& attachments, const Revision& revision, Diagnostics& diagnostics);

}  // namespace huffjpeg
