#include "codec/recompress/carry.h"

#include <algorithm>
#include <utility>

#include "codec/attachments/revise.h"
#include "codec/color/formats.h"
#include "codec/markers/outline.h"
#include "codec/rewrite/embedded.h"
#include "codec/support/arguments.h"

namespace huffjpeg {
namespace {

Change change_of(const Edit& edit) {
  const auto is_ratio = [](double ratio) { return ratio >= 1e-12 && ratio <= 1e12; };
  require_argument(
      edit.width >= 1 && edit.height >= 1 && edit.width <= kMaxSide && edit.height <= kMaxSide,
      "the new picture's sides must be 1 to 65535");
  require_argument(is_known(edit.format), "unknown pixel format");
  require_argument(edit.turn >= 1 && edit.turn <= 8, "a turn must be 1 to 8");
  require_argument(is_ratio(edit.scale) && is_ratio(edit.stretch), "the scale must be positive");
  return {.width = edit.width,
          .height = edit.height,
          .new_pixels = true,
          .components = components_of(edit.format),
          .converted_to_srgb = edit.converted_to_srgb,
          .turn = Orientation::from_exif(edit.turn),
          .upright = edit.upright,
          .cropped = edit.cropped,
          .scale_across = edit.scale,
          .scale_down = edit.scale * edit.stretch,
          .strip = edit.strip,
          .room = edit.room};
}

// An Edit that was filled in by hand may give a new size, and not say how that came about. The
// shape tells a quarter turn, but not a half turn or a mirror.
void infer_from_size(Change& change, int orientation, Diagnostics& diagnostics) {
  const Size& before = change.before;
  if (change.cropped || change.is_scaled()) return;
  if (change.turn.turned(before) == Size{change.width, change.height}) return;
  if (!change.moves_pixels() && orientation != 1) {
    const Orientation upright = Orientation::from_exif(orientation);
    if (!upright.transpose || before.width == before.height || change.width == change.height) {
      diagnostics.warn(WarningCode::left_as_is,
                       "the orientation is kept, since the edit does not say that it was applied");
    } else if ((before.width > before.height) != (change.width > change.height)) {
      change.turn = upright;
      change.upright = true;
    }
  }
  const Size turned = change.turn.turned(before);
  change.scale_across = static_cast<double>(change.width) / turned.width;
  change.scale_down = static_cast<double>(change.height) / turned.height;
}

Metadata carry(Attachments attachments, Change change, const Limits& limits,
               Diagnostics& diagnostics) {
  change.remake_embedded = EmbeddedPictures(change, limits, diagnostics);
  revise(attachments, change, diagnostics);
  return metadata_of(std::move(attachments));
}

}  // namespace

Metadata carry_from_jpeg(ByteSpan jpeg, const Edit& edit, Diagnostics& diagnostics) {
  Outline outline(jpeg, edit.limits);
  MarkerReader& markers = outline.markers;
  markers.count_memory(memory_to_carry(markers.segments(), jpeg.size() - outline.image_end));
  Limits limits = edit.limits;
  limits.max_memory = markers.spare_memory();
  Change change = change_of(edit);
  change.before = {markers.frame().width, markers.frame().height};
  Diagnostics unheard;
  infer_from_size(change, check_metadata(markers.segments(), edit.strip ? unheard : diagnostics),
                  diagnostics);
  return carry(attachments_in(jpeg, markers.segments(), outline.image_end), std::move(change),
               limits, diagnostics);
}

Metadata carry_from_fields(Metadata metadata, const Edit& edit, Diagnostics& diagnostics) {
  if (metadata.icc.size() > kMostIccChunks * room_in(SegmentKind::icc)) {
    warn_dropped(diagnostics, "the ICC profile", "it is too large for a JPEG");
    metadata.icc.clear();
  }
  Change change = change_of(edit);
  const auto side = [](int pixels, double scale) {
    return static_cast<int>(std::clamp<double>(pixels / scale + 0.5, 1, kMaxSide));
  };
  change.before = change.turn.turned(
      {side(change.width, change.scale_across), side(change.height, change.scale_down)});
  return carry(attachments_of(metadata), std::move(change), edit.limits, diagnostics);
}

}  // namespace huffjpeg
