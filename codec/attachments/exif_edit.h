// Updates Exif data to match a changed picture.
//
// A maker note has offsets that only its maker understands, so Exif that keeps one is edited where
// it lies. Exif that must hide nothing is built anew from the entries that are known to be
// harmless.
#pragma once

#include "codec/attachments/maker_note.h"
#include "codec/attachments/revision.h"

namespace huffjpeg {

// `lost_trailer` is the data after the image if that was dropped or edited, and otherwise empty.
Bytes revised_exif(ByteSpan exif, const Revision& revision, const PreviewArea& lost_trailer,
                   Diagnostics& diagnostics);

// What in Exif can change how the picture looks, and what else the user has chosen to keep.
struct Essentials {
  bool orientation = false;  // unless it is upright
  bool color_space = false;  // unless it is sRGB
  bool density = false;
  bool css_size = false;  // see has_css_size()
  Keep chosen{};
};

// Only those. Empty if there is nothing of them.
Bytes essential_exif(ByteSpan exif, const Essentials& keep);

}  // namespace huffjpeg
