#include "codec/attachments/trailer.h"

#include <algorithm>

#include "codec/attachments/picture_index.h"
#include "codec/attachments/video.h"

namespace huffjpeg {
namespace {

using Kind = TrailerPart::Kind;

// For unknown data that goes with the location. Large data may be a sound or a whole file, and then
// its loss is more than that of a location.
void warn_unknown_dropped(const char* name, std::size_t size, Diagnostics& diagnostics) {
  warn_dropped(diagnostics, name, kCouldHoldLocation,
               size <= kTooSmallForAPicture ? Remedy::keep_location : Remedy::none);
}

std::optional<Bytes> revised_video(ByteSpan bytes, const Revision& revision,
                                   Diagnostics& diagnostics) {
  if (revision.drops_video()) return std::nullopt;
  // A video has an orientation of its own, so applying the picture's leaves the two agreeing.
  if (revision.turn != 1 && !revision.upright)
    diagnostics.warn(WarningCode::left_as_is, "the motion video is kept, but is not turned");
  Bytes video = copy_of(bytes);
  if (!revision.drops_location()) return video;
  if (const std::size_t size = erase_around_video(video); size != 0 && !revision.strip)
    warn_unknown_dropped("the data around the motion video", size, diagnostics);
  if (erase_video_location(video)) warn_location_dropped(diagnostics, revision);
  return video;
}

// Nothing if the part must go.
std::optional<Bytes> revised(Kind kind, ByteSpan bytes, const Revision& revision,
                             Diagnostics& diagnostics) {
  if (kind == Kind::video) return revised_video(bytes, revision, diagnostics);
  if (!revision.needs_review()) return copy_of(bytes);
  if (kind <= Kind::picture) return revision.follow(bytes, /*shrinks=*/true);
  if (revision.strip || revision.hides()) return std::nullopt;
  if (kind == Kind::loose_picture)
    return revision.outdates_pictures() ? std::nullopt : revision.follow(bytes, /*shrinks=*/false);
  if (kind == Kind::unknown && (revision.drops_location() || holds_picture(bytes)))
    return std::nullopt;
  return copy_of(bytes);
}

// For a part that revised() has dropped.
void warn_part_dropped(const TrailerPart& part, ByteSpan bytes, const Revision& revision,
                       Diagnostics& diagnostics) {
  if (part.kind == Kind::unknown && !revision.strip && !revision.hides() && !holds_picture(bytes))
    return warn_unknown_dropped(part.name(), bytes.size(), diagnostics);
  warn_dropped(diagnostics, part.name(), revision,
               part.kind == Kind::video ? Remedy::keep_video : Remedy::none);
}

void update_index(Attachments& attachments, std::span<const TrailerPart> parts) {
  Segment* segment = attachments.find(SegmentKind::multi_picture);
  if (segment == nullptr) return;
  Bytes index = copy_of(body_of(*segment));
  std::vector<IndexedPicture> kept;
  for (const IndexedPicture& picture : indexed_pictures(index)) {
    const auto part = std::ranges::find(parts, picture.offset - attachments.index_to_trailer,
                                        &TrailerPart::offset);
    if (picture.offset == 0) {
      kept.push_back(picture);
    } else if (part != parts.end() && part->is_kept()) {
      kept.push_back({picture.attributes, part->is_picture() ? part->new_size : picture.size,
                      part->new_offset + attachments.index_to_trailer});
    }
  }
  set_indexed_pictures(index, kept);
  std::vector<Segment> segments;
  if (std::ranges::count(kept, 0U, &IndexedPicture::offset) < std::ssize(kept)) {
    segments.push_back(make_segment(SegmentKind::multi_picture, index));
  }
  attachments.replace(SegmentKind::multi_picture, std::move(segments));
}

}  // namespace

void revise_trailer(Attachments& attachments, std::span<TrailerPart> parts,
                    const Revision& revision, std::size_t room, Diagnostics& diagnostics) {
  const auto bytes_of = [&](const TrailerPart& part) {
    return ByteSpan(attachments.trailer).subspan(part.offset, part.size);
  };
  Bytes trailer;
  bool lacks_room = false;
  for (TrailerPart& part : parts) {
    if (part.is_picture() && (trailer.size() > room || room == 0)) {  // not worth remaking
      lacks_room = true;
      continue;
    }
    if (const std::optional<Bytes> kept =
            revised(part.kind, bytes_of(part), revision, diagnostics)) {
      part.new_offset = trailer.size();
      part.new_size = kept->size();
      append(trailer, *kept);
    }
  }
  lacks_room = lacks_room || trailer.size() > room;
  if (lacks_room) trailer.clear();
  for (TrailerPart& part : parts) {
    const bool was_wanted = part.is_kept() || (part.is_picture() && !revision.strip);
    if (lacks_room) part.new_size = 0;
    if (part.is_kept() || part.kind == Kind::filler) continue;
    if (lacks_room && was_wanted) {
      warn_dropped(diagnostics, part.name(), kNoRoom);
    } else {
      warn_part_dropped(part, bytes_of(part), revision, diagnostics);
    }
  }
  if (trailer.empty() || trailer != attachments.trailer || revision.moves_pixels()) {
    update_index(attachments, parts);
  }
  attachments.trailer = std::move(trailer);
}

bool keeps_gain_map(std::span<const TrailerPart> parts) {
  const auto known = std::ranges::find(parts, Kind::gain_map, &TrailerPart::kind);
  if (known != parts.end()) return known->is_kept();
  return std::ranges::any_of(parts, [](const TrailerPart& part) {
    return part.kind != Kind::preview && part.is_picture() && part.is_kept();
  });
}

}  // namespace huffjpeg
