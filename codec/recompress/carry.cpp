#include "codec/recompress/carry.h"

#include <algorithm>
#include <utility>

#include "codec/attachments/revise.h"
#include "codec/markers/outline.h"
#include "codec/rewrite/embedded.h"
#include "codec/support/arguments.h"

namespace huffjpeg {
namespace {

Revision revision_of(const Edit& edit, const CarryOptions& options) {
  const auto is_ratio = [](double ratio) { return ratio >= 1e-12 && ratio <= 1e12; };
  require_argument(
      std::min({edit.source.width, edit.source.height, edit.width, edit.height}) >= 1 &&
          is_known(edit.format) && edit.turn >= 1 && edit.turn <= 8 && is_ratio(edit.scale_x) &&
          is_ratio(edit.scale_y),
      "the edit must be one that a decode or a resize gave");
  require_argument(std::max(edit.width, edit.height) <= kMaxSide,
                   "the new picture's sides must be 1 to 65535");
  Revision revision{edit, options};
  revision.new_pixels = true;
  return revision;
}

Metadata carry(Attachments attachments, Revision revision, Diagnostics& diagnostics) {
  revision.remake_embedded = EmbeddedPictures(revision, diagnostics);
  revise(attachments, revision, diagnostics);
  return metadata_of(std::move(attachments));
}

}  // namespace

Metadata carry_from_jpeg(ByteSpan jpeg, const Edit& edit, const CarryOptions& options,
                         Diagnostics& diagnostics) {
  Outline outline(jpeg, options.limits);
  MarkerReader& markers = outline.markers;
  markers.memory().count(memory_to_carry(markers.segments(), jpeg.size() - outline.image_end));
  Revision revision = revision_of(edit, options);
  require_argument(edit.source == Size{markers.frame().width, markers.frame().height},
                   "the edit was not made from this file, whose size is another");
  revision.limits.max_memory = markers.memory().spare();
  if (!options.strip) check_metadata(markers.segments(), diagnostics);
  return carry(attachments_in(jpeg, markers.segments(), outline.image_end), std::move(revision),
               diagnostics);
}

Metadata carry_from_fields(Metadata metadata, const Edit& edit, const CarryOptions& options,
                           Diagnostics& diagnostics) {
  if (metadata.icc.size() > kMostIccChunks * room_in(SegmentKind::icc)) {
    warn_dropped(diagnostics, "the ICC profile", "it is too large for a JPEG");
    metadata.icc.clear();
  }
  return carry(attachments_of(metadata), revision_of(edit, options), diagnostics);
}

}  // namespace huffjpeg
