// The everyday job, from end to end: turn a photograph upright, resize it, encode it, keep its
// metadata correct, and lose nothing that need not be lost. Every front end calls this.
#pragma once

#include "codec/support/bytes.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

Recompressed recompress_jpeg(ByteSpan jpeg, const RecompressOptions& options);

}  // namespace huffjpeg
