// The same coefficients and attachments in as few bytes as we can find.
#pragma once

#include "codec/attachments/revision.h"
#include "codec/support/bytes.h"
#include "codec/support/diagnostics.h"
#include "huffjpeg/rewrite.h"

namespace huffjpeg {

// `revision` may ask for what the options cannot: a copy for sharing, or a new density.
Bytes optimize_jpeg(ByteSpan jpeg, const RewriteOptions& options, Revision revision,
                    Diagnostics& diagnostics);

}  // namespace huffjpeg
