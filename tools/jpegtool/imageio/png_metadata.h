// The PNG chunks that hold an ICC profile, Exif, XMP and density.
#pragma once

#include <cstdint>
#include <set>
#include <string_view>
#include <vector>

#include "tools/jpegtool/imageio/picture.h"
#include "tools/jpegtool/imageio/png_chunks.h"

namespace huffjpeg::imageio::png {

// Fills in a picture's metadata. A broken chunk gives a warning, never an error.
class MetadataReader {
 public:
  explicit MetadataReader(Picture& picture) : picture_(picture) {}

  // Ignores chunks of other kinds.
  void read(const Chunk& chunk);

 private:
  void store(std::string_view kind, ByteSpan data);

  Picture& picture_;
  // Only the first chunk of a kind counts, which also bounds how much a file can make us inflate.
  std::set<std::string_view> seen_;
};

// The chunks, which belong between IHDR and the image data.
std::vector<std::uint8_t> metadata_chunks(const Metadata& metadata);

}  // namespace huffjpeg::imageio::png
