#include "codec/attachments/xmp_edit.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "codec/attachments/categories.h"
#include "codec/attachments/md5.h"
#include "codec/attachments/xmp_geometry.h"
#include "codec/attachments/xmp_packet.h"

namespace huffjpeg {
namespace {

using Node = XmpPacket::Node;
using Kind = TrailerPart::Kind;

constexpr std::string_view kExtension = "xmpNote:HasExtendedXMP";

// ---- Pictures inside the XMP ----

// Whether the text has a long stretch of Base64, which may be broken into lines.
bool holds_base64(std::string_view text) {
  constexpr std::size_t kLeastLine = 40;
  constexpr std::size_t kLeastStretch = 160;
  std::size_t line = 0;
  std::size_t stretch = 0;
  for (std::size_t at = 0; at < text.size() && stretch < kLeastStretch; ++at) {
    const char c = text[at];
    const int letter = c | 32;
    if ((letter >= 'a' && letter <= 'z') || (c >= '0' && c <= '9') || c == '+' || c == '/') {
      ++line;
      ++stretch;
      continue;
    }
    const bool is_entity = text.substr(at, 2) == "&#";  // such as &#xA;
    if (is_entity) at += std::min<std::size_t>(text.substr(at, 6).find(';'), 5);
    const bool breaks_line = is_entity || c == ' ' || c == '\t' || c == '\r' || c == '\n';
    if (!breaks_line || (line != 0 && line < kLeastLine)) stretch = 0;
    line = 0;
  }
  return stretch >= kLeastStretch;
}

bool could_be_picture(const Node& node, const Revision& revision) {
  if (!holds_base64(node.value)) return false;
  if (holds_base64_picture(node.value)) return true;
  const std::string& name = node.property->name;
  return revision.hides() && !name.starts_with("dc:") && !name.starts_with("photoshop:");
}

// If only the location is to go, so do the pictures that may be whole files, with Exif of their
// own.
void drop_pictures(XmpPacket& packet, const Revision& revision, Diagnostics& diagnostics) {
  constexpr auto kPictures = std::to_array<std::pair<std::string_view, const char*>>({
      {"xmp:Thumbnails", "the XMP thumbnail"},
      {"GDepth:", "the depth map in the XMP"},
      {"GFocus:", "the depth map in the XMP"},
      {"GImage:", "the second picture in the XMP"},
  });
  for (const auto& [start, what] : kPictures) {
    const bool goes = revision.outdates_pictures() || start == "GImage:";
    if (goes && packet.remove_properties(start)) warn_dropped(diagnostics, what, revision);
  }
  for (const Node& node : packet.nodes()) {
    const auto is_named = [&](const auto& known) {
      return node.property->name.starts_with(known.first);
    };
    if (!could_be_picture(node, revision) || std::ranges::any_of(kPictures, is_named)) continue;
    packet.remove(node.property);
    warn_dropped(diagnostics, "binary data in the XMP", revision);
  }
}

// ---- The user's choice ----

// A property goes whole if any field of it is a location.
void drop_location(XmpPacket& packet, const Revision& revision, Diagnostics& diagnostics) {
  for (const Node& node : packet.nodes()) {
    if (category_of_xmp(node.name) != Category::location) continue;
    packet.remove(node.property);
    warn_location_dropped(diagnostics, revision);
  }
}

std::string stripped(std::string_view text, const Keep& keep) {
  XmpPacket packet(text);
  for (const Node& node : packet.nodes()) {
    if (!node.is_property() || node.is_syntax()) continue;
    const Category category = category_of_xmp(node.name);
    const bool lists_video =
        node.name.starts_with("GCamera:M") || node.name.starts_with("Container:");
    if (!(keep.location && category == Category::location) &&
        !(keep.copyright && category == Category::copyright) && !(keep.video && lists_video))
      packet.remove(&node);
  }
  return packet.text();
}

// ---- What the XMP says of the trailer ----

// The length that an item of the directory has now, or 0 if it is gone.
std::size_t new_length(const XmpPacket& packet, const Node& item,
                       std::span<const TrailerPart> parts) {
  const Node* semantic = packet.find(item, "Item:Semantic");
  const double length = XmpPacket::number(packet.find(item, "Item:Length")).value_or(0);
  const bool is_gain_map = semantic != nullptr && semantic->value == "GainMap";
  const bool is_video = semantic != nullptr && semantic->value == "MotionPhoto";
  for (const TrailerPart& part : parts) {
    const auto size = static_cast<double>(part.size);
    if (size == length || (is_gain_map && part.kind == Kind::gain_map)) return part.new_size;
    // A maker's own data may stand around the video.
    if (is_video && part.kind == Kind::video && part.is_kept() && length < size) {
      return static_cast<std::size_t>(length);
    }
  }
  return 0;
}

void update_directory(XmpPacket& packet, std::span<const TrailerPart> parts) {
  bool is_first = true;  // which is the image itself
  bool lists_more = false;
  for (const Node& item : packet.nodes()) {
    if (item.name != "Container:Item" || std::exchange(is_first, false)) continue;
    if (const std::size_t length = new_length(packet, item, parts)) {
      packet.set(packet.find(item, "Item:Length"), std::to_string(length));
      lists_more = true;
    } else {
      const Node* outer = item.parent;
      if (outer != nullptr && outer->name == "rdf:Description") outer = outer->parent;
      packet.remove(outer != nullptr && outer->name == "rdf:li" ? outer : &item);
    }
  }
  if (!lists_more) packet.remove_properties("Container:");
}

void update_claims(XmpPacket& packet, std::span<const TrailerPart> parts) {
  update_directory(packet, parts);
  // Dynamic Depth describes its pictures together, and they are loose ones.
  const auto is_loose = [](const TrailerPart& part) { return part.kind == Kind::loose_picture; };
  const auto is_lost = [&](const TrailerPart& part) { return is_loose(part) && !part.is_kept(); };
  if (std::ranges::none_of(parts, is_loose) || std::ranges::any_of(parts, is_lost))
    packet.remove_properties("Device:");
  if (!keeps_gain_map(parts)) packet.remove_properties("hdrgm:");

  const auto video = std::ranges::find_if(parts, [](const TrailerPart& part) {
    return part.is_kept() && (part.kind == Kind::video || part.kind == Kind::unknown);
  });
  if (video == parts.end()) {
    packet.remove_properties("GCamera:MicroVideo");
    packet.remove_properties("GCamera:MotionPhoto");
    return;
  }
  const Node* from_end = packet.find("GCamera:MicroVideoOffset");
  if (std::optional<double> offset = XmpPacket::number(from_end)) {
    for (const TrailerPart& part : std::span(video, parts.end())) {
      *offset += static_cast<double>(part.new_size) - static_cast<double>(part.size);
    }
    packet.set(from_end, std::to_string(std::llround(std::clamp(*offset, 0.0, 1e15))));
  }
}

// Empty if the packet must go.
std::string revised(std::string_view text, const Revision& revision, const Losses& losses,
                    Diagnostics& diagnostics) {
  const std::string rest = revision.strip ? stripped(text, revision.keep) : "";
  XmpPacket packet(revision.strip ? rest : text);
  // What cannot be read cannot be updated or searched.
  const bool must_be_read = revision.changes_geometry() || revision.drops_location() ||
                            revision.strip || (revision.outdates_pictures() && holds_base64(text));
  if ((must_be_read && !packet.is_well_formed()) ||
      (revision.outdates_pictures() && holds_picture(as_bytes(text)))) {
    warn_dropped(diagnostics, "the XMP", "it cannot be read, and so cannot be updated");
    return {};
  }
  if (revision.outdates_pictures() || revision.drops_location())
    drop_pictures(packet, revision, diagnostics);
  if (revision.drops_location()) drop_location(packet, revision, diagnostics);
  if (revision.changes_geometry()) update_xmp_geometry(packet, revision, diagnostics);
  if (losses.trailer) update_claims(packet, *losses.trailer);
  if (losses.credentials) packet.remove_properties("dcterms:provenance");
  if (losses.profile) {
    packet.remove_properties("photoshop:ICCProfile");
    packet.remove_properties("photoshop:ColorMode");
  }
  if (revision.converted_to_srgb) {
    packet.set(packet.find("exif:ColorSpace"), "1");
    packet.set(packet.find("exifEX:InteroperabilityIndex"), "R98");
  }
  if (revision.dpi != 0) {
    for (const char* name : {"tiff:XResolution", "tiff:YResolution"})
      packet.set(packet.find(name), std::to_string(revision.dpi) + "/1");
    packet.set(packet.find("tiff:ResolutionUnit"), "2");  // inches
  }
  const std::string result = packet.text();
  return revision.strip && !XmpPacket(result).has_properties() ? "" : result;
}

// ---- Extended XMP (XMP part 3, 1.1.3.1) ----

// A chunk starts with the digest of the whole, the size of the whole, and its own offset.
constexpr std::size_t kDigestSize = 32;
constexpr std::size_t kChunkHeader = kDigestSize + 8;

// Empty if any of it is missing.
std::string join_extension(const Attachments& attachments, std::string_view digest) {
  std::map<std::size_t, ByteSpan> chunks;
  for (const Segment& segment : attachments.segments) {
    if (kind_of(segment) != SegmentKind::extended_xmp) continue;
    const ByteSpan chunk = body_of(segment);
    if (chunk.size() < kChunkHeader || as_text(chunk.first(kDigestSize)) != digest) continue;
    chunks[read32(&chunk[kDigestSize + 4])] = chunk;
  }
  std::string text;
  for (const auto& [offset, chunk] : chunks) {
    if (offset != text.size()) return {};
    text += as_text(chunk.subspan(kChunkHeader));
  }
  return !chunks.empty() && text.size() == read32(&chunks[0][kDigestSize]) ? text : std::string();
}

std::vector<Segment> split_extension(std::string_view text, std::string_view digest) {
  const std::size_t room = room_in(SegmentKind::extended_xmp) - kChunkHeader;
  std::vector<Segment> segments;
  for (std::size_t offset = 0; offset < text.size(); offset += room) {
    Bytes chunk = copy_of(as_bytes(digest));
    append32(chunk, text.size());
    append32(chunk, offset);
    append(chunk, as_bytes(text.substr(offset, room)));
    segments.push_back(make_segment(SegmentKind::extended_xmp, chunk));
  }
  return segments;
}

// Returns the digest that the extension has now, or nothing if there is none.
std::string revise_extension(Attachments& attachments, std::string digest, const Revision& revision,
                             const Losses& losses, Diagnostics& diagnostics) {
  const std::string before = join_extension(attachments, digest);
  if (before.empty()) {
    if (attachments.find(SegmentKind::extended_xmp) == nullptr) return {};
    if (!revision.needs_review()) return digest;
    attachments.remove(SegmentKind::extended_xmp);
    warn_dropped(diagnostics, "extended XMP that cannot be read", revision);
    return {};
  }
  std::string after = revised(before, revision, losses, diagnostics);
  if (after == before && !revision.needs_review()) return digest;
  if (after != before && !XmpPacket(after).has_properties()) after.clear();
  if (after != before) digest = after.empty() ? "" : md5(as_bytes(after));
  attachments.replace(SegmentKind::extended_xmp, split_extension(after, digest));
  return digest;
}

// A packet is padded with white space, which may leave no room for a longer number.
void trim_padding(std::string& text, std::size_t room) {
  const std::size_t end = text.rfind("<?xpacket");
  if (text.size() <= room || end == text.npos || end == 0) return;
  const std::size_t begin = text.find_last_not_of(" \t\r\n", end - 1) + 1;
  text.erase(begin, end - begin);
}

}  // namespace

void revise_xmp(Attachments& attachments, const Revision& revision, const Losses& losses,
                Diagnostics& diagnostics) {
  std::string digest;
  for (Segment& segment : attachments.segments) {
    if (kind_of(segment) != SegmentKind::xmp) continue;
    std::string text = revised(as_text(body_of(segment)), revision, losses, diagnostics);
    trim_padding(text, room_in(SegmentKind::xmp));
    if (text.size() > room_in(SegmentKind::xmp)) {
      warn_dropped(diagnostics, "the XMP", "it is too large for a JPEG");
      text.clear();
    }
    const XmpPacket packet(text);
    const Node* pointer = packet.find(kExtension);
    if (digest.empty() && pointer != nullptr) digest = pointer->value;
    segment.payload = make_segment(SegmentKind::xmp, as_bytes(text)).payload;
  }
  std::erase_if(attachments.segments, [](const Segment& segment) {
    return kind_of(segment) == SegmentKind::xmp && body_of(segment).empty();
  });

  const std::string new_digest =
      revise_extension(attachments, digest, revision, losses, diagnostics);
  for (Segment& segment : attachments.segments) {
    if (kind_of(segment) != SegmentKind::xmp || new_digest == digest) continue;
    XmpPacket packet(as_text(body_of(segment)));
    const Node* pointer = packet.find(kExtension);
    if (pointer == nullptr) continue;
    pointer->value == digest && !new_digest.empty() ? packet.set(pointer, new_digest)
                                                    : packet.remove(pointer);
    segment.payload = make_segment(SegmentKind::xmp, as_bytes(packet.text())).payload;
  }
}

}  // namespace huffjpeg
