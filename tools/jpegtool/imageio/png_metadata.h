// The PNG chunks that hold an ICC profile, Exif, XMP, density and text.
#pragma once

#include <cstdint>
#include <set>
#include <string_view>
#include <vector>

#include "tools/jpegtool/imageio/libpng.h"
#include "tools/jpegtool/imageio/picture.h"

namespace huffjpeg::imageio::png {

// Warns that a chunk of this type was dropped because it `fault`, such as "is broken".
void warn_of_loss(Picture& picture, std::string_view type, std::string_view fault);

// Fills in a picture's metadata. A chunk that is broken or cannot be carried gives a warning, never
// an error.
class MetadataReader {
 public:
  explicit MetadataReader(Picture& picture) : picture_(picture) {}

  // Takes any ancillary chunk but tRNS and those that ColorReader reads.
  void read(const Chunk& chunk);

 private:
  void read_text(const Chunk& chunk);
  void store(std::string_view kind, ByteSpan data);
  Buffer unwrap(const Chunk& chunk);
  Buffer inflate(ByteSpan stream);

  Picture& picture_;
  std::set<std::string_view> seen_;  // only the first sound chunk of a kind counts
  // Bounds the work that a small file of many compressed chunks can cause.
  std::size_t left_to_inflate_ = std::size_t{64} << 20;
};

AncillaryChunks metadata_chunks(const Metadata& metadata);

}  // namespace huffjpeg::imageio::png
