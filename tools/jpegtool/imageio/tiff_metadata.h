// The metadata of a TIFF page.
#pragma once

#include "tools/jpegtool/imageio/picture.h"
#include "tools/jpegtool/imageio/tiff_directory.h"

namespace huffjpeg::imageio::tiff {

// A TIFF has no block of Exif: those tags stand among the ones that describe its pixels. This makes
// one of them, with the orientation and the density. It also takes the ICC profile and the XMP.
void read_metadata(ByteSpan file, const Directory& page, Picture& picture);

}  // namespace huffjpeg::imageio::tiff
