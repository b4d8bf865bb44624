// Writes a PNG, in hardly more memory than its pixels and its compressed data take.
#pragma once

#include <functional>

#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::imageio {

// The pixels are gray or rgb, of 8 bits or 16, and are used up. `write` is given the file in
// pieces.
void write_png(Picture picture, const Metadata& metadata,
               const std::function<void(ByteSpan)>& write);

}  // namespace huffjpeg::imageio
