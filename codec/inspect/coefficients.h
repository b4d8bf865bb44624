// A file's coefficients, in the order that people expect and not in the codec's.
#pragma once

#include "codec/support/bytes.h"
#include "huffjpeg/inspect.h"

namespace huffjpeg {

QuantizedImage coefficients_of(ByteSpan jpeg, const DecodeOptions& options);

}  // namespace huffjpeg
