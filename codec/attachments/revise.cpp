#include "codec/attachments/revise.h"

#include <algorithm>
#include <set>
#include <utility>

#include "codec/attachments/categories.h"
#include "codec/attachments/exif_edit.h"
#include "codec/attachments/photoshop_edit.h"
#include "codec/attachments/trailer.h"
#include "codec/attachments/xmp_edit.h"
#include "codec/color/formats.h"
#include "codec/markers/exif.h"
#include "codec/markers/icc.h"

namespace huffjpeg {
namespace {

using enum SegmentKind;

// A JUMBF box may fill several segments, which then share an instance number.
int box_instance(const Segment& segment) { return read16(&segment.payload[2]); }

std::set<int> credential_instances(const Attachments& attachments) {
  constexpr std::size_t kDescriptionEnd = 64;  // the box that names the type comes first
  std::set<int> instances;
  for (const Segment& segment : attachments.segments) {
    if (kind_of(segment) != boxes) continue;
    if (as_text(body_of(segment)).substr(0, kDescriptionEnd).find("c2pa") != std::string::npos) {
      instances.insert(box_instance(segment));
    }
  }
  return instances;
}

bool drop_credentials(Attachments& attachments, Diagnostics& diagnostics) {
  const std::set<int> instances = credential_instances(attachments);
  if (instances.empty()) return false;
  std::erase_if(attachments.segments, [&](const Segment& segment) {
    return kind_of(segment) == boxes && instances.contains(box_instance(segment));
  });
  diagnostics.warn(WarningCode::dropped,
                   "the Content Credentials (C2PA) were dropped: any change voids their signature");
  return true;
}

// What changes how the picture looks stays: color space, profile, orientation, the shape of pixels
// that are not square, and the size at which a browser shows it. If the user keeps more, the XMP,
// the IPTC and the trailer are left for the later steps to pick from.
void strip(Attachments& attachments, const Revision& revision) {
  Diagnostics unheard;
  const Metadata all = read_metadata(attachments.segments, unheard);
  const bool needs_color_space = all.icc.empty() && !revision.converted_to_srgb;
  // JFIF also says that the components are YCbCr, so a rewritten file must not gain it.
  const Segment* first_jfif = attachments.find(jfif);
  const bool has_jfif = revision.new_pixels || (first_jfif != nullptr && !first_jfif->late);
  const bool needs_density = all.density && all.density->x != all.density->y;
  const Essentials essentials{
      .orientation = !revision.upright,
      .color_space = needs_color_space,
      .density = needs_density && !has_jfif,
      .css_size = !revision.is_scaled() && has_css_size(all.exif, revision.source),
      .chosen = revision.keep};
  Metadata kept{.icc = all.icc, .exif = essential_exif(all.exif, essentials)};
  if (needs_density) kept.density = all.density;

  Attachments stripped{metadata_segments(kept), std::move(attachments.trailer)};
  if (!has_jfif) stripped.remove(jfif);
  const Keep& keep = revision.keep;
  for (Segment& segment : attachments.segments) {
    const SegmentKind kind = kind_of(segment);
    const Category category =
        kind == comment ? category_of_comment(as_text(segment.payload)) : Category::other;
    const bool may_hold_choice =
        (kind == xmp || kind == photoshop) && (keep.copyright || keep.location || keep.video);
    if ((kind == adobe && !segment.late) || may_hold_choice ||
        (category == Category::copyright && keep.copyright) ||
        (category == Category::location && keep.location))
      stripped.segments.push_back(std::move(segment));
  }
  attachments = std::move(stripped);
}

// Shares `room` among the kinds of segment that Metadata has no field for, the most precious first,
// and drops each kind that does not fit. Returns what is left for the trailer.
std::size_t make_room(Attachments& attachments, std::size_t room, Diagnostics& diagnostics) {
  const auto size_of = [&](SegmentKind kind) {
    std::size_t size = 0;
    for (const Segment& segment : attachments.segments) {
      if (kind_of(segment) == kind) size += kMarkerAndLength + segment.payload.size();
    }
    return size;
  };
  for (const SegmentKind kind : {photoshop, extended_xmp, boxes, other}) {
    if (size_of(kind) <= room) {
      room -= size_of(kind);
      continue;
    }
    attachments.remove(kind);
    warn_dropped(diagnostics,
                 kind == other ? "a segment of unknown kind" : std::string("the ") + name_of(kind),
                 kNoRoom);
  }
  return room;
}

// A file has one Exif segment and one XMP packet that readers heed. Others may be the rest of an
// oversized one, or left from an earlier life of the file.
void drop_surplus(Attachments& attachments, const Revision& revision, Diagnostics& diagnostics) {
  bool has_exif = false;
  bool has_xmp = false;
  std::erase_if(attachments.segments, [&](const Segment& segment) {
    if (kind_of(segment) == xmp && std::exchange(has_xmp, true) && revision.room == 0) {
      warn_dropped(diagnostics, "a second XMP packet", kNoRoom);
      return true;
    }
    if (kind_of(segment) == comment && segment.payload.size() > kMaxPayload) {
      warn_dropped(diagnostics, "a comment", "it is too large for a JPEG");
      return true;
    }
    if (kind_of(segment) != exif) return false;
    const bool is_heeded =
        !segment.late && exif_is_readable(body_of(segment)) && !std::exchange(has_exif, true);
    if (is_heeded || !(revision.needs_review() || revision.new_pixels)) return false;
    warn_dropped(diagnostics, "broken or surplus Exif", "it cannot be updated");
    return true;
  });
}

void revise_jfif(Attachments& attachments, const Revision& revision, Diagnostics& diagnostics) {
  bool had_thumbnail = attachments.remove(jfxx);
  for (Segment& segment : attachments.segments) {
    if (kind_of(segment) != jfif) continue;
    Bytes& payload = segment.payload;
    if (revision.orientation().transpose) {
      std::rotate(&payload[kJfifDensity], &payload[kJfifDensity + 2], &payload[kJfifDensity + 4]);
    }
    had_thumbnail = had_thumbnail || read16(&payload[kJfifThumbnail]) != 0;
    payload.resize(kJfifThumbnail);
    append16(payload, 0);
  }
  if (!had_thumbnail) return;
  revision.outdates_pictures() ? warn_dropped(diagnostics, "the JFIF thumbnail", revision)
                               : warn_dropped(diagnostics, "the JFIF thumbnail", kNoRoom);
}

void set_jfif_density(Attachments& attachments, int dpi) {
  require_argument(dpi >= 1 && dpi <= 65535,
                   "the dpi must be 1 to 65535, or 0 to keep the density");
  attachments.remove(jfif);
  const Metadata fields{.density = Density{dpi, dpi, Density::Unit::inch}};
  attachments.segments.insert(attachments.segments.begin(), metadata_segments(fields).front());
}

// Cameras spread previews, depth maps, thermal images and flight logs over segments of their own.
// When something is to be hidden, only those stay that are known to be text. After a turn all do,
// unless one shows a picture.
void drop_unknown_segments(Attachments& attachments, const Revision& revision,
                           Diagnostics& diagnostics) {
  const auto is_unknown = [](const Segment& segment) {
    const std::string_view text = as_text(segment.payload);
    const bool is_text = text.starts_with("Ducky") || text.starts_with("AVI1");
    return (kind_of(segment) == other || kind_of(segment) == boxes) &&
           !(is_text && text.size() <= kTooSmallForAPicture && !holds_picture(segment.payload));
  };
  const bool has_picture = std::ranges::any_of(attachments.segments, [&](const Segment& segment) {
    return is_unknown(segment) && holds_picture(segment.payload);
  });
  const bool all_go = revision.hides() || revision.drops_location() || has_picture;
  const Remedy remedy = revision.hides() || has_picture ? Remedy::none : Remedy::keep_location;
  std::erase_if(attachments.segments, [&](const Segment& segment) {
    const bool is_comment = kind_of(segment) == comment;
    if (is_comment && revision.drops_location() &&
        category_of_comment(as_text(segment.payload)) == Category::location) {
      warn_location_dropped(diagnostics, revision);
      return true;
    }
    const bool goes = is_comment ? holds_picture(segment.payload) ||
                                       holds_base64_picture(as_text(segment.payload))
                                 : all_go && is_unknown(segment);
    if (goes)
      warn_dropped(diagnostics, "unknown " + marker::name(segment.code) + " data", revision,
                   is_comment ? Remedy::none : remedy);
    return goes;
  });
}

void revise_exif(Attachments& attachments, const Revision& revision,
                 const PreviewArea& lost_trailer, Diagnostics& diagnostics) {
  Segment* segment = attachments.find(exif);
  if (segment == nullptr) return;
  const Bytes body = revised_exif(body_of(*segment), revision, lost_trailer, diagnostics);
  if (body.empty() && !body_of(*segment).empty()) {
    attachments.remove(exif);
  } else {
    segment->payload = make_segment(exif, body).payload;
  }
}

}  // namespace

bool has_credentials(const Attachments& attachments) {
  return !credential_instances(attachments).empty();
}

bool drop_unfit_profile(Attachments& attachments, int components, Diagnostics& diagnostics) {
  const auto first = std::ranges::find_if(attachments.segments, [](const Segment& segment) {
    return kind_of(segment) == icc && icc_chunk_number(segment.payload) == 1;
  });
  const int wanted =
      first == attachments.segments.end() ? 0 : components_in_profile(body_of(*first));
  // Only a profile that is known to be for other pixels goes; the rest is not ours to judge.
  if (wanted == 0 || wanted == components) return false;
  if (!is_srgb(body_of(*first)))
    warn_dropped(diagnostics,
                 std::string("the ") +
                     (wanted == 1   ? "gray"
                      : wanted == 3 ? "RGB"
                                    : "CMYK") +
                     " ICC profile",
                 "it does not fit the resulting pixels");
  return attachments.remove(icc);
}

void revise(Attachments& attachments, const Revision& revision, Diagnostics& diagnostics) {
  Losses losses{.credentials = drop_credentials(attachments, diagnostics)};
  if (!revision.new_pixels && !revision.needs_review() && !losses.credentials && revision.dpi == 0)
    return;
  std::vector<TrailerPart> parts = split_trailer(attachments);
  if (revision.strip) strip(attachments, revision);

  drop_surplus(attachments, revision, diagnostics);
  if (revision.new_pixels) {
    losses.profile =
        revision.converted_to_srgb
            ? attachments.remove(icc)
            : drop_unfit_profile(attachments, components_of(revision.format), diagnostics);
  }
  if (revision.new_pixels || revision.outdates_pictures() || revision.dpi != 0)
    revise_jfif(attachments, revision, diagnostics);
  if (revision.dpi != 0) set_jfif_density(attachments, revision.dpi);
  if (revision.needs_review()) drop_unknown_segments(attachments, revision, diagnostics);
  if (revision.needs_review() || revision.dpi != 0)
    revise_photoshop(attachments, revision, diagnostics);
  const std::size_t room = make_room(attachments, revision.room, diagnostics);

  // The trailer comes before Exif and XMP, which point into it.
  const Bytes old_trailer = attachments.trailer;
  revise_trailer(attachments, parts, revision, room, diagnostics);
  PreviewArea lost_trailer;
  if (attachments.trailer != old_trailer ||
      ((revision.new_pixels || revision.strip) && old_trailer.empty())) {
    losses.trailer = parts;
    lost_trailer = {old_trailer, attachments.exif_to_trailer};
    // With only version numbers in it, the ISO 21496-1 segment announces a gain map in the trailer,
    // and goes with it. A longer one holds parameters: this picture is itself a gain map.
    const Segment* claim = attachments.find(gain_map);
    constexpr std::size_t kVersionsOnly = 4;
    if (claim != nullptr && body_of(*claim).size() <= kVersionsOnly && !keeps_gain_map(parts)) {
      attachments.remove(gain_map);
    }
  }
  revise_exif(attachments, revision, lost_trailer, diagnostics);
  revise_xmp(attachments, revision, losses, diagnostics);
}

}  // namespace huffjpeg
