#include "codec/attachments/photoshop_edit.h"

#include <algorithm>
#include <cmath>

#include "codec/support/buffer.h"

namespace huffjpeg {
namespace {

constexpr int kResolution = 0x03ED;
constexpr int kIptc = 0x0404;
constexpr int kOldThumbnail = 0x0409;
constexpr int kNewThumbnail = 0x040C;
constexpr int kFirstCopy = 0x0422;  // two of Exif, and one of XMP
constexpr int kLastCopy = 0x0424;
constexpr int kIptcDigest = 0x0425;
constexpr int kFirstPath = 0x07D0;
constexpr int kClippingPathName = 0x0BB7;  // follows the last path

struct Resource {
  ByteSpan header;  // "8BIM", the number, and a name
  int number = 0;
  Bytes data;
};

// Takes resources from the front of `rest` for as long as they are sound.
std::vector<Resource> parse(ByteSpan& rest) {
  std::vector<Resource> resources;
  while (rest.size() >= 12 && as_text(rest).starts_with("8BIM")) {
    const std::size_t header = 6 + round_up(rest[6] + 1, 2);
    if (header + 4 > rest.size() || read32(&rest[header]) > rest.size() - header - 4) break;
    const std::size_t size = read32(&rest[header]);
    resources.push_back(
        {rest.first(header), read16(&rest[4]), copy_of(rest.subspan(header + 4, size))});
    rest = rest.subspan(std::min(header + 4 + round_up<std::size_t>(size, 2), rest.size()));
  }
  return resources;
}

// IPTC is a row of data sets: 0x1C, a record, a number, a size, and the data (IIM 4.2, 1.5).
// Returns whether it had a preview, or a rest that makes no sense.
bool drop_iptc_preview(Bytes& iptc) {
  Bytes kept;
  ByteSpan rest = iptc;
  bool dropped = false;
  while (rest.size() >= 5 && rest[0] == 0x1C) {
    std::size_t size = 5 + read16(&rest[3]);
    if (read16(&rest[3]) == 0x8004 && rest.size() >= 9) size = 9 + std::size_t{read32(&rest[5])};
    if (size > rest.size()) break;
    const bool is_preview = (rest[1] == 2 && rest[2] >= 200 && rest[2] <= 202) || rest[1] == 8;
    if (is_preview || holds_picture(rest.first(size))) {
      dropped = true;
    } else {
      append(kept, rest.first(size));
    }
    rest = rest.subspan(size);
  }
  dropped = dropped || std::ranges::any_of(rest, [](int byte) { return byte != 0; });
  if (dropped) iptc = std::move(kept);
  return dropped;
}

// A path is records of 26 bytes. Those of kinds 1, 2, 4 and 5 are knots: three points, each a y and
// an x that run from 0 to 2^24 over the picture.
void turn_path(Bytes& path, const Orientation& turn) {
  constexpr std::size_t kRecordSize = 26;
  constexpr double kWhole = 1 << 24;
  for (std::size_t record = 0; record + kRecordSize <= path.size(); record += kRecordSize) {
    if (const int kind = read16(&path[record]); kind > 5 || kind % 3 == 0) continue;
    for (std::size_t at = record + 2; at < record + kRecordSize; at += 8) {
      double y = static_cast<std::int32_t>(read32(&path[at]));
      double x = static_cast<std::int32_t>(read32(&path[at + 4]));
      turn.move_point(x, y, kWhole, kWhole);
      Bytes point;
      for (const double value : {y, x})
        append32(point, static_cast<std::uint32_t>(std::llround(value)));
      std::ranges::copy(point, &path[at]);
    }
  }
}

// What a resource is called if it must go, and otherwise null.
const char* name_if_dropped(const Resource& resource, const Revision& revision) {
  const int number = resource.number;
  if (number == kIptc) return nullptr;
  if (number == kNewThumbnail || number == kOldThumbnail) return "Photoshop's thumbnail";
  if (number >= kFirstCopy && number <= kLastCopy) return "Photoshop's copy of the metadata";
  if (number >= kFirstPath && number <= kClippingPathName) {
    return revision.loses_area() ? "a Photoshop path" : nullptr;
  }
  const bool is_large = resource.data.size() > kTooSmallForAPicture;
  return holds_picture(resource.data) || (is_large && revision.cropped)
             ? "binary data of Photoshop's"
             : nullptr;
}

}  // namespace

void revise_photoshop(Attachments& attachments, const Revision& revision,
                      Diagnostics& diagnostics) {
  // The resources run on from one segment into the next.
  Bytes before;
  for (const Segment& segment : attachments.segments) {
    if (kind_of(segment) == SegmentKind::photoshop) append(before, body_of(segment));
  }
  ByteSpan rest = before;
  std::vector<Resource> resources = parse(rest);
  if (std::ranges::any_of(rest, [](int byte) { return byte != 0; })) {
    warn_dropped(diagnostics, "Photoshop data that cannot be read", revision);
  }

  bool iptc_changed = false;
  for (Resource& resource : resources) {
    Bytes& data = resource.data;
    if (resource.number == kIptc && drop_iptc_preview(data)) {
      warn_dropped(diagnostics, "the IPTC preview", revision);
      iptc_changed = true;
    } else if (resource.number == kResolution && data.size() == 16 &&
               revision.orientation().transpose) {
      std::rotate(data.begin(), data.begin() + 8, data.end());
    } else if (resource.number >= kFirstPath && resource.number < kClippingPathName) {
      turn_path(data, revision.orientation());
    }
  }

  Bytes after;
  for (const Resource& resource : resources) {
    if (const char* what = name_if_dropped(resource, revision)) {
      warn_dropped(diagnostics, what, revision);
    } else if (resource.number != kIptcDigest || !iptc_changed) {
      append(after, resource.header);
      append32(after, resource.data.size());
      append(after, resource.data);
      after.resize(round_up<std::size_t>(after.size(), 2));
    }
  }
  const std::size_t room = room_in(SegmentKind::photoshop);
  std::vector<Segment> segments;
  for (std::size_t at = 0; at < after.size(); at += room) {
    const ByteSpan part = ByteSpan(after).subspan(at, std::min(room, after.size() - at));
    segments.push_back(make_segment(SegmentKind::photoshop, part));
  }
  attachments.replace(SegmentKind::photoshop, std::move(segments));
}

}  // namespace huffjpeg
