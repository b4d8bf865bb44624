#include "codec/recompress/carry.h"

#include <algorithm>
#include <utility>

#include "codec/attachments/revise.h"
#include "codec/color/formats.h"
#include "codec/decode/decoding.h"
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
  Revision revision{edit};
  revision.choose(options);
  revision.room = options.room;
  revision.dpi = options.dpi;
  revision.new_pixels = true;
  revision.repainted = !options.pixels_untouched;
  revision.for_sharing = edit.reframed;
  return revision;
}

void warn_of_conversions(const Frame& frame, const Edit& edit, Diagnostics& diagnostics) {
  if (edit.converted_to_srgb && frame.component_count() == 4)
    diagnostics.warn(WarningCode::converted, "CMYK was converted to sRGB through its profile");
  if (frame.precision > 8 && !has_16_bits(edit.format)) {
    diagnostics.warn(WarningCode::converted,
                     std::to_string(frame.precision) + "-bit samples were reduced to 8 bits");
  }
  if (frame.color_space == ColorSpace::two_channels)
    diagnostics.warn(WarningCode::converted, "its two components became red and green");
}

Metadata carry(Attachments attachments, Revision revision, Diagnostics& diagnostics) {
  revision.remake_embedded = EmbeddedPictures(revision, diagnostics);
  revise(attachments, revision, diagnostics);
  return metadata_of(std::move(attachments));
}

}  // namespace

Metadata carry_from_jpeg(ByteSpan jpeg, const Edit& edit, const CarryOptions& options,
                         Diagnostics& diagnostics) {
  require_argument(!edit.from_pixels,
                   "a resize's edit needs the metadata that probe() gives, and not the file");
  Outline outline(jpeg, options.limits);
  MarkerReader& markers = outline.markers;
  markers.memory().count(memory_to_carry(markers.segments(), jpeg.size() - outline.image_end));
  Revision revision = revision_of(edit, options);
  require_argument(edit.source == Size{markers.frame().width, markers.frame().height},
                   "the edit was not made from this file: their sizes differ");
  revision.limits.max_memory = markers.memory().spare();
  revision.made_gray = components_of(edit.format) == 1 && markers.frame().component_count() != 1;
  warn_of_conversions(markers.frame(), edit, diagnostics);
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

Edit edit_of_decode(const MarkerReader& markers, const DecodeOptions& options,
                    Diagnostics& diagnostics) {
  check(options);
  const Frame& frame = markers.frame();
  Edit edit =
      prescaled_geometry(frame, options, check_metadata(markers.segments(), diagnostics)).edit;
  edit.format = usual_format(options, frame.component_count(), frame.precision);
  // A decode has seen only the segments that come before the first scan.
  const std::span<const Segment> early(markers.segments().begin(),
                                       std::ranges::find(markers.segments(), true, &Segment::late));
  Bytes profile;
  edit.converted_to_srgb =
      wants_srgb(options, edit.format) &&
      SrgbConverter(SrgbConverter::Purpose::check)
          .prepare(read_color_tags(early, profile, diagnostics), frame.component_count(),
                   edit.format, options.limits.max_memory, diagnostics);
  return edit;
}

Info describe_output(const MarkerReader& markers, const DecodeOptions& options) {
  Info info = markers.info();
  Diagnostics diagnostics;
  diagnostics.add(info.warnings);
  Revision revision{edit_of_decode(markers, options, diagnostics)};
  info.width = revision.width;
  info.height = revision.height;
  info.warnings = diagnostics.list();
  revision.for_sharing = revision.reframed;
  if (revision.outdates_pictures() || revision.converted_to_srgb) {
    // No file is written, so nothing is lost. Embedded pictures that no longer match are left out.
    Diagnostics unheard;
    Attachments attachments = attachments_of(info.metadata);
    revision.new_pixels = true;
    revise(attachments, revision, unheard);
    info.metadata = read_metadata(attachments.segments, unheard);
  }
  return info;
}

}  // namespace huffjpeg
