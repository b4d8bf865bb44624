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

// Drops a profile that is for other pixels than these, with a warning unless it is sRGB. Returns
// whether it did.
bool drop_unfit_profile(Attachments& attachments, int components, Diagnostics& diagnostics);

}  // namespace huffjpeg
