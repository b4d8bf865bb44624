#include "codec/attachments/attachments.h"

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "codec/attachments/maker_note.h"
#include "codec/attachments/picture_index.h"
#include "codec/attachments/xmp_packet.h"
#include "codec/markers/marker_writer.h"

namespace huffjpeg {
namespace {

auto is(SegmentKind kind) {
  return [kind](const Segment& segment) { return kind_of(segment) == kind; };
}

std::size_t header_size(const Segment& segment) {
  return kMarkerAndLength + segment.payload.size() - body_of(segment).size();
}

// Where write_head() or write_tail() has put the body of the first segment of a kind.
std::span<std::uint8_t> written_body(const Attachments& attachments, SegmentKind kind,
                                     std::size_t tail_offset, Bytes& out) {
  std::size_t head_offset = 2;
  for (const Segment& segment : attachments.segments) {
    std::size_t& offset = segment.late ? tail_offset : head_offset;
    if (kind_of(segment) == kind) {
      return std::span(out).subspan(offset + header_size(segment), body_of(segment).size());
    }
    offset += kMarkerAndLength + segment.payload.size();
  }
  return {};
}

}  // namespace

Segment* Attachments::find(SegmentKind kind) {
  const auto found = std::ranges::find_if(segments, is(kind));
  return found == segments.end() ? nullptr : &*found;
}

const Segment* Attachments::find(SegmentKind kind) const {
  return const_cast<Attachments*>(this)->find(kind);
}

bool Attachments::remove(SegmentKind kind) { return std::erase_if(segments, is(kind)) != 0; }

void Attachments::replace(SegmentKind kind, std::vector<Segment> others) {
  const auto first = std::ranges::find_if(segments, is(kind));
  if (first == segments.end()) return;
  for (Segment& segment : others) segment.late = first->late;
  const auto index = first - segments.begin();
  remove(kind);
  segments.insert(segments.begin() + index, std::move_iterator(others.begin()),
                  std::move_iterator(others.end()));
}

Attachments attachments_in(ByteSpan jpeg, std::span<const Segment> segments,
                           std::size_t image_end) {
  Attachments attachments{.trailer = copy_of(jpeg.subspan(image_end))};
  for (const Segment& segment : segments) {
    if (segment.offset < image_end) attachments.segments.push_back(segment);
  }
  const auto distance = [&](SegmentKind kind) {
    const Segment* segment = attachments.find(kind);
    return segment == nullptr ? 0 : image_end - segment->offset - header_size(*segment);
  };
  attachments.index_to_trailer = distance(SegmentKind::multi_picture);
  attachments.exif_to_trailer = distance(SegmentKind::exif);
  return attachments;
}

std::uint64_t memory_to_carry(std::span<const Segment> segments, std::size_t trailer_size) {
  constexpr int kCopies = 4;
  std::uint64_t bytes = kCopies * (size_of(segments) + trailer_size);
  for (const Segment& segment : segments) {
    if (kind_of(segment) == SegmentKind::xmp || kind_of(segment) == SegmentKind::extended_xmp)
      bytes += XmpPacket::memory_needed(as_text(segment.payload));
  }
  return bytes;
}

Attachments attachments_of(const Metadata& metadata) {
  std::vector<Segment> fields = metadata_segments(metadata);
  if (!metadata.attachments) return {std::move(fields)};
  Attachments all = *metadata.attachments;
  all.segments.insert(all.segments.begin(), fields.begin(), fields.end());
  std::ranges::stable_sort(all.segments, {}, [](const Segment& s) { return kind_of(s); });
  return all;
}

Metadata metadata_of(Attachments attachments) {
  Diagnostics unheard;
  Metadata metadata = read_metadata(attachments.segments, unheard);
  using enum SegmentKind;
  for (const SegmentKind kind : {jfif, icc, adobe, comment}) attachments.remove(kind);
  std::erase_if(attachments.segments, [&](const Segment& segment) {
    return (kind_of(segment) == exif && std::ranges::equal(body_of(segment), metadata.exif)) ||
           (kind_of(segment) == xmp && as_text(body_of(segment)) == metadata.xmp);
  });
  for (Segment& segment : attachments.segments) segment.late = false;
  metadata.attachments = std::make_shared<const Attachments>(std::move(attachments));
  return metadata;
}

void require_writable(const Attachments& attachments) {
  require_argument(attachments.segments.size() <= kMaxSegments,
                   "the metadata needs too many segments");
  for (const Segment& segment : attachments.segments) {
    if (segment.payload.size() <= kMaxPayload) continue;
    const SegmentKind kind = kind_of(segment);
    fail(ErrorCode::bad_argument,
         std::string(kind == SegmentKind::comment ? "a comment" : name_of(kind)) + " has " +
             std::to_string(body_of(segment).size()) + " bytes, and a JPEG holds at most " +
             std::to_string(room_in(kind)));
  }
}

void write_head(const Attachments& attachments, Bytes& out) {
  write_marker(marker::kSoi, out);
  for (const Segment& segment : attachments.segments) {
    if (!segment.late) write_segment(segment.code, segment.payload, out);
  }
}

void write_tail(const Attachments& attachments, Bytes& out) {
  const std::size_t tail_offset = out.size();
  for (const Segment& segment : attachments.segments) {
    if (segment.late) write_segment(segment.code, segment.payload, out);
  }
  write_marker(marker::kEoi, out);
  if (attachments.trailer.empty()) return;

  const auto distance = [&](std::span<std::uint8_t> body) {
    return static_cast<std::size_t>(out.data() + out.size() - body.data());
  };
  if (const auto index = written_body(attachments, SegmentKind::multi_picture, tail_offset, out);
      !index.empty()) {
    move_indexed_pictures(index, out.size(), distance(index) - attachments.index_to_trailer);
  }
  if (const auto exif = written_body(attachments, SegmentKind::exif, tail_offset, out);
      !exif.empty()) {
    move_maker_previews(exif, {attachments.trailer, attachments.exif_to_trailer}, distance(exif));
  }
  append(out, attachments.trailer);
}

}  // namespace huffjpeg
