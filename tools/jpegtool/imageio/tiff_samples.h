// From the strips or tiles of a TIFF page to the channels of a Raster.
#pragma once

#include <cstdint>
#include <vector>

#include "tools/jpegtool/imageio/libtiff.h"
#include "tools/jpegtool/imageio/raster.h"
#include "tools/jpegtool/imageio/tiff_directory.h"

namespace huffjpeg::imageio::tiff {

// Where one channel of the raster comes from. A palette's three all come from the same sample.
struct ChannelSource {
  int sample = 0;
  std::vector<std::uint16_t> levels{};  // as Raster::put() takes them
};

// Fills the raster, which must be allocated, on as many threads as the options allow. `first` is
// the page, already open, which the calling thread uses.
void read_samples(ByteSpan file, const Directory& directory, Page& first,
                  const std::vector<ChannelSource>& channels, const DecodeOptions& options,
                  Raster& raster);

}  // namespace huffjpeg::imageio::tiff
