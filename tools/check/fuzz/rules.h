// What the fuzz targets require of every file that is made from another.
#pragma once

#include <algorithm>

#include "codec/attachments/categories.h"
#include "codec/attachments/xmp_packet.h"
#include "codec/markers/exif.h"
#include "huffjpeg/inspect.h"
#include "tools/check/fuzz/fuzzing.h"

namespace huffjpeg::fuzz {

struct Promises {
  bool is_upright = false;
  bool has_no_other_picture = false;
  bool has_no_location = false;
  bool is_stripped = false;
};

inline void require_kept(ByteSpan jpeg, const Promises& promised) {
  const Result<Structure> structure = inspect(jpeg);
  require(structure && !structure->damaged, "the output is a sound JPEG");
  const Metadata& metadata = structure->info.metadata;
  const ExifDirectories exif{Tiff(metadata.exif)};
  const XmpPacket xmp(metadata.xmp);
  require(!promised.is_upright || metadata.orientation() == 1, "an upright file says so");
  require(!promised.is_stripped || metadata.xmp.empty(), "a stripped file has no XMP");
  for (const XmpPacket::Node& node : xmp.nodes()) {
    require(!promised.has_no_location || category_of_xmp(node.name) != Category::location,
            "the XMP has no location");
    require(
        !promised.has_no_other_picture || !node.is_property() || !node.name.starts_with("GImage:"),
        "the XMP has no picture");
  }
  require(!promised.has_no_location || exif.gps == 0, "the Exif has no location");
  if (!promised.has_no_other_picture) return;
  require(exif.thumbnail == 0, "the Exif has no thumbnail");
  for (const Structure::Part& part : structure->parts) {
    require(part.name != "trailer" && part.detail != "multi-picture index" &&
                part.detail != "JFIF thumbnail",
            "no other picture is left");
  }
}

}  // namespace huffjpeg::fuzz
