// Makes Exif data true of a changed picture.
//
// A maker note has offsets that only its maker understands, so Exif that keeps one is edited where
// it lies. Exif that must hide nothing is built anew from the entries that are known to be
// harmless.
#pragma once

#include "codec/attachments/change.h"
#include "codec/attachments/maker_note.h"

namespace huffjpeg {

// `lost_trailer` is the data after the image if that was dropped or edited, and otherwise empty.
Bytes revised_exif(ByteSpan exif, const Change& change, const PreviewArea& lost_trailer,
                   Diagnostics& diagnostics);

// Only what changes how the picture looks: the orientation if it is still to be applied, a color
// space other than sRGB if no profile says it, and the density if no JFIF segment does. Empty if
// there is nothing of that.
Bytes essential_exif(ByteSpan exif, bool keep_orientation, bool keep_color_space,
                     bool keep_density);

}  // namespace huffjpeg
