// The same coefficients and attachments in as few bytes as we can find.
#pragma once

#include "codec/markers/diagnostics.h"
#include "codec/support/bytes.h"
#include "huffjpeg/lossless.h"

namespace huffjpeg {

Bytes optimize_jpeg(ByteSpan jpeg, const RewriteOptions& options, Diagnostics& diagnostics);

}  // namespace huffjpeg
