// Turning, mirroring and cropping on coefficients. Whole blocks move. Inside a block, a transpose
// swaps the two frequencies, and a mirror negates the odd ones in that direction.
#pragma once

#include "codec/attachments/change.h"
#include "huffjpeg/lossless.h"

namespace huffjpeg {

Bytes transform_jpeg(ByteSpan jpeg, const Transform& steps, const RewriteOptions& options,
                     Diagnostics& diagnostics);

// For Change::turn_embedded. The pictures that it is given share the limit on pixels between them.
std::function<std::optional<Bytes>(ByteSpan)> embedded_turner(const Change& change, Limits limits);

}  // namespace huffjpeg
