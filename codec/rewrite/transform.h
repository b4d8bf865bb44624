// Turning, mirroring and cropping on coefficients. Whole blocks move. Inside a block, a transpose
// swaps the two frequencies, and a mirror negates the odd ones in that direction.
#pragma once

#include "codec/attachments/revision.h"
#include "huffjpeg/rewrite.h"

namespace huffjpeg {

Bytes transform_jpeg(ByteSpan jpeg, const Transform& steps, const RewriteOptions& options,
                     Diagnostics& diagnostics);

// For a picture inside another's file. Throws if its size does not allow the turn.
Bytes turn_embedded(ByteSpan jpeg, const Revision& revision);

}  // namespace huffjpeg
