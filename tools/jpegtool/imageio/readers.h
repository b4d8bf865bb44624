// One reader for each format, in the file named for it. Each throws FormatError.
#pragma once

#include "huffjpeg/huffjpeg.h"
#include "tools/jpegtool/imageio/bytes.h"
#include "tools/jpegtool/imageio/image_file.h"
#include "tools/jpegtool/imageio/raster.h"

namespace huffjpeg::imageio {

Picture read_jpeg(ByteSpan file, const ReadOptions& wanted);
Metadata read_png_metadata(ByteSpan file);
// With `keep_depth`, these two give Raster::deep unless the samples have 8 bits.
Raster read_png(Buffer file, const Limits& limits, bool keep_depth = false);
Raster read_pnm(Buffer file, const Limits& limits, bool keep_depth);
Raster read_bmp(ByteSpan file, const Limits& limits);
Raster read_gif(Buffer file, const Limits& limits);
Raster read_tga(ByteSpan file, const Limits& limits);
// These use the options' limits, threads and `keep_depth`. read_heif() is for HEIC and AVIF.
Raster read_heif(ByteSpan file, const ReadOptions& options);
Raster read_tiff(ByteSpan file, const ReadOptions& options);
Raster read_webp(ByteSpan file, const ReadOptions& options);

// TGA has no signature, only a header that may be plausible.
bool looks_like_tga(ByteSpan file);

}  // namespace huffjpeg::imageio
