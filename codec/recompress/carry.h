// Takes a photograph's attachments along to new pixels that were made from it.
#pragma once

#include "codec/support/bytes.h"
#include "codec/support/diagnostics.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

Metadata carry_from_jpeg(ByteSpan jpeg, const Edit& edit, const CarryOptions& options,
                         Diagnostics& diagnostics);
Metadata carry_from_fields(Metadata metadata, const Edit& edit, const CarryOptions& options,
                           Diagnostics& diagnostics);

}  // namespace huffjpeg
