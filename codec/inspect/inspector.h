// Lists the parts of a file, and counts what its Huffman tables are used for.
#pragma once

#include "codec/support/bytes.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg {

Structure inspect_jpeg(ByteSpan jpeg, const Limits& limits);

}  // namespace huffjpeg
