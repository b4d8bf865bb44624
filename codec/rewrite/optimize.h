// The same coefficients and attachments in as few bytes as we can find.
#pragma once

#include "codec/support/bytes.h"
#include "codec/support/diagnostics.h"
#include "huffjpeg/rewrite.h"

namespace huffjpeg {

// `for_sharing` is as in Revision.
Bytes optimize_jpeg(ByteSpan jpeg, const RewriteOptions& options, bool for_sharing,
                    Diagnostics& diagnostics);

}  // namespace huffjpeg
