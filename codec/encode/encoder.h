// The encoder from end to end. Arguments have been checked; failures are thrown.
#pragma once

#include "codec/markers/marker.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

Bytes encode_image(const ImageView& image, const EncodeOptions& options);

// `shape` gives the size and format, and has no pixels.
void encode_stream(const ImageView& shape, const RowSource& source, const ByteSink& sink,
                   const EncodeOptions& options);

}  // namespace huffjpeg
