// The entry points that take metadata along to a new picture.
#include "huffjpeg/metadata.h"

#include <utility>

#include "codec/attachments/revise.h"
#include "codec/color/formats.h"
#include "codec/frame/frame.h"
#include "codec/markers/outline.h"
#include "codec/rewrite/transform.h"
#include "codec/support/arguments.h"

namespace huffjpeg {
namespace {

Carried carry(Attachments attachments, const Edit& edit, const Limits& limits,
              Diagnostics& diagnostics) {
  require_argument(
      edit.width >= 1 && edit.height >= 1 && edit.width <= kMaxSide && edit.height <= kMaxSide,
      "the new picture's sides must be 1 to 65535");
  require_argument(is_known(edit.format), "unknown pixel format");
  require_argument(edit.turn >= 1 && edit.turn <= 8, "a turn must be 1 to 8");
  require_argument(edit.scale >= 1e-9 && edit.scale <= kMaxSide, "the scale must be positive");
  Change change{.width = edit.width,
                .height = edit.height,
                .new_pixels = true,
                .components = components_of(edit.format),
                .converted_to_srgb = edit.converted_to_srgb,
                .turn = Orientation::from_exif(edit.turn),
                .upright = edit.upright,
                .cropped = edit.cropped,
                .scale = edit.scale,
                .strip = edit.strip,
                .room = edit.room};
  change.turn_embedded = embedded_turner(change, limits);
  revise(attachments, change, diagnostics);
  const auto warnings = diagnostics.warnings();
  return {metadata_of(std::move(attachments)), {warnings.begin(), warnings.end()}};
}

}  // namespace

Result<Carried> carry_metadata(ByteSpan jpeg, const Edit& edit) noexcept {
  return catch_failure([&] {
    Outline outline(jpeg, edit.limits);
    MarkerReader& markers = outline.markers;
    markers.count_memory(memory_to_carry(markers.segments(), jpeg.size() - outline.image_end));
    Limits limits = edit.limits;
    limits.max_memory = markers.spare_memory();
    Diagnostics diagnostics;
    if (!edit.strip) check_metadata(markers.segments(), diagnostics);
    return carry(attachments_in(jpeg, markers.segments(), outline.image_end), edit, limits,
                 diagnostics);
  });
}

Result<Carried> carry_metadata(const Metadata& metadata, const Edit& edit) noexcept {
  return catch_failure([&] {
    Diagnostics diagnostics;
    Metadata fitting = metadata;
    if (fitting.icc.size() > kMostIccChunks * room_in(SegmentKind::icc)) {
      warn_dropped(diagnostics, "the ICC profile", "it is too large for a JPEG");
      fitting.icc.clear();
    }
    return carry(attachments_of(fitting), edit, edit.limits, diagnostics);
  });
}

}  // namespace huffjpeg
