// Judges whether a file is whole: its image, and what follows the image.
#pragma once

#include "codec/support/bytes.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg {

Integrity verify_jpeg(ByteSpan jpeg, const Limits& limits);

}  // namespace huffjpeg
