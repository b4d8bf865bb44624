#include "codec/attachments/trailer_parts.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "codec/attachments/picture_index.h"
#include "codec/attachments/revision.h"
#include "codec/attachments/video.h"
#include "codec/attachments/xmp_packet.h"
#include "codec/markers/outline.h"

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
  return bytes.size() == 1 || std::ranges::all_of(bytes, is_blank) ? Kind::filler : Kind::unknown;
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
          is_gain_map ? Kind::gain_map : Kind::loose_picture);
    }
  }
  return found;
}

// One that cannot be read takes all of the bytes.
std::size_t size_of_jpeg(ByteSpan bytes) {
  try {
    return Outline(bytes).image_end;
  } catch (const Failure&) {
    return bytes.size();
  }
}

// Adds the parts of the trailer's bytes from `at` to `end`, which nothing lists.
void add_unlisted(ByteSpan trailer, std::size_t at, std::size_t end,
                  std::vector<TrailerPart>& parts) {
  const auto rest = [&](std::size_t skipped = 0) {
    return trailer.subspan(at + skipped, end - at - skipped);
  };
  const auto add = [&](Kind kind, std::size_t size) {
    if (size != 0) parts.push_back({kind, at, size});
    at += size;
  };
  while (at < end && parts.size() < 4 * kMostPictures) {
    const std::size_t picture = find_jpeg(rest());
    const std::size_t video = find_video(rest());
    if (picture < video) {
      add(kind_of_data(rest().first(picture)), picture);
      add(Kind::loose_picture, size_of_jpeg(rest().first(video - picture)));
    } else if (video < end - at) {
      // A maker's own header and directory may stand around the video, and are kept with it.
      const std::size_t apart = video > kTooSmallForAPicture ? video : 0;
      const std::size_t boxes_end = video + size_of_boxes(rest(video));
      const std::size_t size = boxes_end + find_jpeg(rest(boxes_end)) - apart;
      add(kind_of_data(rest().first(apart)), apart);
      add(Kind::video, size);
    } else {
      break;
    }
  }
  add(kind_of_data(rest()), end - at);
}

}  // namespace

const char* TrailerPart::name() const {
  constexpr std::array kNames = {
      "the preview after the image", "the HDR gain map", "a depth map or second picture",
      "a picture after the image",   "the motion video", "",
      "the data after the image"};
  return kNames[static_cast<int>(kind)];
}

double size_listed_in_xmp(const Attachments& attachments) {
  const Segment* xmp = attachments.find(SegmentKind::xmp);
  if (xmp == nullptr) return 0;
  const XmpPacket packet(as_text(body_of(*xmp)));
  double size = 0;
  bool is_first = true;  // which is the image itself
  for (const XmpPacket::Node& item : packet.nodes()) {
    if (item.name == "Container:Item" && !std::exchange(is_first, false))
      size += XmpPacket::number(packet.find(item, "Item:Length")).value_or(0);
  }
  return std::max(size, XmpPacket::number(packet.find("GCamera:MicroVideoOffset")).value_or(0));
}

std::vector<TrailerPart> split_trailer(const Attachments& attachments) {
  std::vector<TrailerPart> parts;
  if (attachments.trailer.empty()) return parts;
  std::size_t covered = 0;
  for (const auto& [offset, picture] : listed_pictures(attachments)) {
    if (offset < covered) continue;
    add_unlisted(attachments.trailer, covered, offset, parts);
    parts.push_back(picture);
    covered = offset + picture.size;
  }
  add_unlisted(attachments.trailer, covered, attachments.trailer.size(), parts);
  return parts;
}

}  // namespace huffjpeg
