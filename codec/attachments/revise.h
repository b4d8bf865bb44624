// The one place that decides which attachments stay, which are updated and which go.
// docs/metadata.md has the same rules as a table.
#pragma once

#include "codec/attachments/attachments.h"
#include "codec/attachments/revision.h"

namespace huffjpeg {

// Whatever goes without `revision.strip` asking for it gets a warning, and nothing that stays
// points at it.
void revise(Attachments& attachments, const Revision& revision, Diagnostics& diagnostics);

// Content Credentials (C2PA) sign the bytes of the file, so any change voids them.
bool has_credentials(const Attachments& attachments);

// 1, 3 or 4 for a gray, RGB or CMYK profile, of which the start is enough; otherwise 0.
int components_in_profile(ByteSpan profile);

// Drops, with a warning, a profile that is for other pixels than these. Returns whether it did.
bool drop_unfit_profile(Attachments& attachments, int components, Diagnostics& diagnostics);

}  // namespace huffjpeg
