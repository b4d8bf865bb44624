#include "codec/attachments/photoshop_edit.h"

#include <algorithm>
#include <cmath>

#include "codec/attachments/categories.h"
#include "codec/support/buffer.h"

namespace huffjpeg {
namespace {

constexpr int kResolution = 0x03ED;
constexpr int kIptc = 0x0404;
constexpr int kOldThumbnail = 0x0409;
constexpr int kCopyrightFlag = 0x040A;
constexpr int kCopyrightUrl = 0x040B;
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

bool is_padding(ByteSpan bytes) {
  return std::ranges::all_of(bytes, [](int byte) { return byte == 0; });
}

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
// Returns whether it has changed.
bool revise_iptc(Bytes& iptc, const Revision& revision, Diagnostics& diagnostics) {
  Bytes kept;
  ByteSpan rest = iptc;
  bool has_content = false;
  while (rest.size() >= 5 && rest[0] == 0x1C) {
    std::uint64_t size = 5 + read16(&rest[3]);
    if (read16(&rest[3]) == 0x8004 && rest.size() >= 9) size = 9 + std::uint64_t{read32(&rest[5])};
    if (size > rest.size()) break;
    const ByteSpan data_set = rest.first(static_cast<std::size_t>(size));
    rest = rest.subspan(data_set.size());
    const int record = data_set[1];
    const int number = data_set[2];
    const Category category = category_of_iptc(record, number);
    const bool is_preview =
        (record == 2 && number >= 200 && number <= 202) || record == 8 || holds_picture(data_set);
    const bool is_version_or_charset = number == 0 || (record == 1 && number == 90);
    const bool is_chosen = category == Category::location ||
                           (category == Category::copyright && revision.keep.copyright);
    if (is_preview && revision.outdates_pictures()) {
      warn_dropped(diagnostics, "the IPTC preview", revision);
    } else if (category == Category::location && revision.drops_location()) {
      warn_location_dropped(diagnostics, revision);
    } else if (!revision.strip || is_chosen || is_version_or_charset) {
      append(kept, data_set);
      has_content = has_content || !is_version_or_charset;
    }
  }
  if (!is_padding(rest)) warn_dropped(diagnostics, "IPTC data that cannot be read", revision);
  if (revision.strip && !has_content) kept.clear();
  const bool has_changed = kept.size() + rest.size() != iptc.size() || !is_padding(rest);
  if (has_changed) iptc = std::move(kept);
  return has_changed;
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
  if (number == kIptc) return revision.strip && resource.data.empty() ? "" : nullptr;
  if (revision.strip)
    return revision.keep.copyright && (number == kCopyrightFlag || number == kCopyrightUrl)
               ? nullptr
               : "";
  if (number >= kFirstCopy && number <= kLastCopy) return "Photoshop's copy of the metadata";
  if (!revision.outdates_pictures()) return nullptr;
  if (number == kNewThumbnail || number == kOldThumbnail) return "Photoshop's thumbnail";
  if (number >= kFirstPath && number <= kClippingPathName) {
    return revision.loses_area() ? "a Photoshop path" : nullptr;
  }
  const bool is_large = resource.data.size() > kTooSmallForAPicture;
  return holds_picture(resource.data) || (is_large && revision.hides()) ? "binary Photoshop data"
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
  if (!is_padding(rest)) {
    warn_dropped(diagnostics, "Photoshop data that cannot be read", revision);
  }

  bool iptc_changed = false;
  for (Resource& resource : resources) {
    Bytes& data = resource.data;
    if (resource.number == kIptc) {
      iptc_changed = revise_iptc(data, revision, diagnostics) || iptc_changed;
    } else if (resource.number == kResolution && data.size() == 16 && revision.dpi != 0) {
      data.clear();
      // For each axis: the density with 16 fraction bits, and inches as the units to show.
      for (const int number : {revision.dpi, 0, 1, 1, revision.dpi, 0, 1, 1})
        append16(data, number);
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
