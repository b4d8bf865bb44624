// Takes a photograph's attachments along to new pixels that were made from it.
#pragma once

#include "codec/markers/marker_reader.h"
#include "huffjpeg/huffjpeg.h"

namespace huffjpeg {

Metadata carry_from_jpeg(ByteSpan jpeg, const Edit& edit, const CarryOptions& options,
                         Diagnostics& diagnostics);
Metadata carry_from_fields(Metadata metadata, const Edit& edit, const CarryOptions& options,
                           Diagnostics& diagnostics);

// The size and the metadata of what a decode with these options gives.
Info describe_output(const MarkerReader& markers, const DecodeOptions& options);

// What a decode with these options would do to the picture.
Edit edit_of_decode(const MarkerReader& markers, const DecodeOptions& options,
                    Diagnostics& diagnostics);

}  // namespace huffjpeg
