#include "codec/attachments/trailer.h"

#include <algorithm>
#include <array>
#include <map>

#include "codec/attachments/picture_index.h"
#include "codec/attachments/xmp_packet.h"

namespace huffjpeg {
namespace {

using Kind = TrailerPart::Kind;

// More pictures than this count as unknown data, which bounds the work of turning them.
constexpr std::size_t kMostPictures = 16;

bool contains(ByteSpan bytes, std::string_view text) {
  return as_text(bytes).find(text) != text.npos;
}

// A gain map says so in its own metadata: Adobe's or Apple's XMP, or an ISO 21496-1 segment.
Kind kind_of_picture(ByteSpan jpeg) {
  const bool is_gain_map = contains(jpeg, "hdr-gain-map") || contains(jpeg, "HDRGainMap") ||
                           contains(jpeg, "iso:ts:21496");
  return is_gain_map ? Kind::gain_map : Kind::picture;
}

Kind kind_of_data(ByteSpan bytes) {
  // DICOM pads a file to an even length with any byte, and some servers add the end of a line.
  const auto is_blank = [](int byte) {
    return byte == 0 || byte == 0xFF || byte == ' ' || byte == '\r' || byte == '\n';
  };
  if (bytes.size() == 1 || std::ranges::all_of(bytes, is_blank)) return Kind::filler;
  return contains(bytes, "ftyp") ? Kind::video : Kind::unknown;  // the first box of an MP4
}

// The JPEGs that the multi-picture index or the XMP's directory lists, by their offsets.
std::map<std::size_t, TrailerPart> listed_pictures(const Attachments& attachments) {
  const ByteSpan trailer = attachments.trailer;
  std::map<std::size_t, TrailerPart> found;
  const auto add = [&](std::size_t offset, std::size_t size, std::optional<Kind> kind) {
    if (offset > trailer.size() || size > trailer.size() - offset) return;
    const ByteSpan jpeg = trailer.subspan(offset, size);
    if (!starts_jpeg(jpeg) || found.size() == kMostPictures) return;
    const auto [entry, is_new] =
        found.try_emplace(offset, TrailerPart{Kind::picture, offset, size});
    if (kind || is_new) entry->second.kind = kind ? *kind : kind_of_picture(jpeg);
  };

  if (const Segment* index = attachments.find(SegmentKind::multi_picture)) {
    for (const IndexedPicture& picture : indexed_pictures(body_of(*index))) {
      add(picture.offset - attachments.index_to_trailer, picture.size,
          picture.is_preview() ? std::optional(Kind::preview) : std::nullopt);
    }
  }
  if (const Segment* xmp = attachments.find(SegmentKind::xmp)) {
    // The directory gives only lengths, and its last item ends the file.
    const XmpPacket packet(as_text(body_of(*xmp)));
    std::size_t offset = trailer.size();
    for (auto item = packet.nodes().rbegin(); item != packet.nodes().rend(); ++item) {
      if (item->name != "Container:Item") continue;
      const double length = XmpPacket::number(packet.find(*item, "Item:Length")).value_or(0);
      if (length > static_cast<double>(offset)) break;
      offset -= static_cast<std::size_t>(length);
      const XmpPacket::Node* semantic = packet.find(*item, "Item:Semantic");
      const bool is_gain_map = semantic != nullptr && semantic->value == "GainMap";
      add(offset, static_cast<std::size_t>(length),
          is_gain_map ? std::optional(Kind::gain_map) : std::nullopt);
    }
  }
  return found;
}

std::vector<TrailerPart> split(const Attachments& attachments) {
  const ByteSpan trailer = attachments.trailer;
  std::vector<TrailerPart> parts;
  std::size_t covered = 0;
  const auto add_data_up_to = [&](std::size_t end) {
    const ByteSpan data = trailer.subspan(covered, end - covered);
    if (!data.empty()) parts.push_back({kind_of_data(data), covered, data.size()});
  };
  for (const auto& [offset, picture] : listed_pictures(attachments)) {
    if (offset < covered) continue;
    add_data_up_to(offset);
    parts.push_back(picture);
    covered = offset + picture.size;
  }
  add_data_up_to(trailer.size());
  return parts;
}

// Nothing if the part must go.
std::optional<Bytes> revised(Kind kind, ByteSpan bytes, const Revision& revision,
                             Diagnostics& diagnostics) {
  if (revision.cropped) return std::nullopt;
  if (kind <= Kind::picture && revision.changes_geometry()) {
    std::optional<Bytes> remade = revision.follow(bytes, /*shrinks=*/true);
    // At its old size it is still true, so long as nothing has moved.
    const bool is_better = remade && remade->size() < bytes.size();
    return revision.moves_pixels() || is_better ? remade : copy_of(bytes);
  }
  if (!revision.moves_pixels() || kind == Kind::filler) return copy_of(bytes);
  if (kind == Kind::unknown)
    return holds_picture(bytes) ? std::nullopt : std::optional(copy_of(bytes));
  // A video has an orientation of its own, so applying the picture's leaves the two agreeing.
  if (revision.turn != 1 && !revision.upright) {
    diagnostics.warn(WarningCode::left_as_is, "the motion video is kept, but is not turned");
  }
  return copy_of(bytes);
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

std::vector<TrailerPart> revise_trailer(Attachments& attachments, const Revision& revision,
                                        std::size_t room, Diagnostics& diagnostics) {
  constexpr std::array kNames = {"the preview after the image",
                                 "the HDR gain map",
                                 "a depth map or second picture",
                                 "the motion video",
                                 "",
                                 "the data after the image"};
  std::vector<TrailerPart> parts = split(attachments);
  Bytes trailer;
  for (TrailerPart& part : parts) {
    if (trailer.size() > room || room == 0) break;
    const ByteSpan bytes = ByteSpan(attachments.trailer).subspan(part.offset, part.size);
    if (const std::optional<Bytes> kept = revised(part.kind, bytes, revision, diagnostics)) {
      part.new_offset = trailer.size();
      part.new_size = kept->size();
      append(trailer, *kept);
    }
  }
  const bool has_room = trailer.size() <= room && room != 0;
  if (!has_room) trailer.clear();
  for (TrailerPart& part : parts) {
    if (!has_room) part.new_size = 0;
    if (part.is_kept() || part.kind == Kind::filler) continue;
    const char* name = kNames[static_cast<int>(part.kind)];
    has_room ? warn_dropped(diagnostics, name, revision) : warn_dropped(diagnostics, name, kNoRoom);
  }
  if (trailer.empty() || trailer != attachments.trailer || revision.moves_pixels()) {
    update_index(attachments, parts);
  }
  attachments.trailer = std::move(trailer);
  return parts;
}

bool keeps_gain_map(std::span<const TrailerPart> parts) {
  const auto known = std::ranges::find(parts, Kind::gain_map, &TrailerPart::kind);
  if (known != parts.end()) return known->is_kept();
  return std::ranges::any_of(
      parts, [](const TrailerPart& part) { return part.kind == Kind::picture && part.is_kept(); });
}

}  // namespace huffjpeg
