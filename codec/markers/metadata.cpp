#include "codec/markers/metadata.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "codec/markers/exif.h"
#include "codec/support/buffer.h"

namespace huffjpeg {
namespace {

using namespace std::string_view_literals;

// A kind of segment is known by its marker and the first bytes of its payload.
struct Signature {
  SegmentKind kind;
  int code;
  std::string_view prefix;
  std::size_t header;  // the least that the payload holds, prefix included
};
constexpr Signature kJfif{SegmentKind::jfif, marker::kApp0, "JFIF\0"sv, 14};
constexpr Signature kExif{SegmentKind::exif, marker::kApp0 + 1, "Exif\0"sv, 6};
constexpr Signature kXmp{SegmentKind::xmp, marker::kApp0 + 1, "http://ns.adobe.com/xap/1.0/\0"sv,
                         29};
constexpr Signature kIcc{SegmentKind::icc, marker::kApp0 + 2, "ICC_PROFILE\0"sv, 14};
constexpr Signature kMultiPicture{SegmentKind::multi_picture, marker::kApp0 + 2, "MPF\0"sv, 4};
constexpr Signature kAdobe{SegmentKind::adobe, marker::kApp0 + 14, "Adobe"sv, 12};
constexpr Signature kComment{SegmentKind::comment, marker::kCom, ""sv, 0};

ByteSpan body(const Segment& segment, const Signature& signature) {
  return ByteSpan(segment.payload).subspan(signature.header);
}

std::optional<Density> read_density(const Bytes& jfif) {
  const Density density{read16(&jfif[8]), read16(&jfif[10]), static_cast<Density::Unit>(jfif[7])};
  const bool says_nothing = density.unit == Density::Unit::none && density.x == density.y;
  if (jfif[7] > 2 || density.x == 0 || density.y == 0 || says_nothing) return std::nullopt;
  return density;
}

// Each chunk gives its number, from 1, and the count of chunks. They may come in any order.
Bytes join_icc(std::vector<const Segment*> chunks, Diagnostics& diagnostics) {
  const auto number = [](const Segment* chunk) { return chunk->payload[12]; };
  std::ranges::sort(chunks, {}, number);
  Bytes profile;
  for (std::size_t i = 0; i < chunks.size(); ++i) {
    if (number(chunks[i]) != i + 1 || chunks[i]->payload[13] != chunks.size()) {
      diagnostics.warn("the ICC profile is ignored: its chunks are missing or misnumbered");
      return {};
    }
    const ByteSpan part = body(*chunks[i], kIcc);
    profile.insert(profile.end(), part.begin(), part.end());
  }
  return profile;
}

Segment make_segment(const Signature& signature, ByteSpan content, const char* name) {
  const std::size_t room = kMaxPayload - signature.header;
  if (content.size() > room) {
    fail(ErrorCode::bad_argument, std::string(name) + " has " + std::to_string(content.size()) +
                                      " bytes, and a JPEG holds at most " + std::to_string(room));
  }
  Segment segment{signature.code, Bytes(signature.header + content.size())};
  std::ranges::copy(signature.prefix, segment.payload.begin());
  std::ranges::copy(content, segment.payload.data() + signature.header);
  return segment;
}

Segment jfif_segment(const Density& density) {
  const auto unit = static_cast<int>(density.unit);
  require_argument(std::min(density.x, density.y) >= 1 && std::max(density.x, density.y) <= 65535 &&
                       unit >= 0 && unit <= 2,
                   "a density must be 1 to 65535, in a known unit");
  Segment segment{kJfif.code, Bytes(kJfif.prefix.begin(), kJfif.prefix.end())};
  append16(segment.payload, 0x0102);  // version
  append8(segment.payload, unit);
  append16(segment.payload, density.x);
  append16(segment.payload, density.y);
  append16(segment.payload, 0);  // no thumbnail
  return segment;
}

void append_icc(ByteSpan profile, std::vector<Segment>& segments) {
  constexpr std::size_t kChunk = kMaxPayload - kIcc.header;
  const std::size_t chunks = divide_up(profile.size(), kChunk);
  require_argument(chunks <= 255, "the ICC profile is larger than the 16 MB that a JPEG holds");
  for (std::size_t i = 0; i < chunks; ++i) {
    const ByteSpan rest = profile.subspan(i * kChunk);
    segments.push_back(make_segment(kIcc, rest.first(std::min(kChunk, rest.size())), "ICC"));
    segments.back().payload[12] = static_cast<std::uint8_t>(i + 1);
    segments.back().payload[13] = static_cast<std::uint8_t>(chunks);
  }
}

}  // namespace

SegmentKind kind_of(int code, ByteSpan payload) {
  for (const Signature& signature : {kJfif, kExif, kXmp, kIcc, kMultiPicture, kAdobe, kComment}) {
    if (code == signature.code && payload.size() >= signature.header &&
        std::equal(signature.prefix.begin(), signature.prefix.end(), payload.begin())) {
      return signature.kind;
    }
  }
  return SegmentKind::other;
}

const char* name_of(SegmentKind kind) {
  constexpr std::array kNames = {"JFIF",  "Exif", "XMP", "ICC profile", "multi-picture index",
                                 "Adobe", "",     ""};
  return kNames[static_cast<int>(kind)];
}

int adobe_transform(const Segment& segment) { return segment.payload[11]; }

std::span<std::uint8_t> exif_in(Segment& segment) {
  return std::span(segment.payload).subspan(kExif.header);
}

void transpose_jfif_density(Segment& segment) {
  std::swap_ranges(&segment.payload[8], &segment.payload[10], &segment.payload[10]);
}

void reset_xmp_orientation(Segment& segment) {
  Bytes& text = segment.payload;
  for (const std::string_view key :
       {"tiff:Orientation=\""sv, "tiff:Orientation='"sv, "<tiff:Orientation>"sv}) {
    const auto found = std::search(text.begin(), text.end() - 1, key.begin(), key.end());
    if (found != text.end() - 1) found[std::ssize(key)] = '1';
  }
}

Metadata read_metadata(std::span<const Segment> segments, Diagnostics& diagnostics) {
  Metadata metadata;
  std::vector<const Segment*> icc_chunks;
  for (const Segment& segment : segments) {
    const SegmentKind kind = kind_of(segment);
    if (kind == SegmentKind::jfif && !metadata.density) {
      metadata.density = read_density(segment.payload);
    } else if (kind == SegmentKind::exif && metadata.exif.empty()) {
      const ByteSpan exif = body(segment, kExif);
      if (exif_is_readable(exif)) {
        metadata.exif.assign(exif.begin(), exif.end());
      } else {
        diagnostics.warn("the Exif data is broken, and is ignored");
      }
    } else if (kind == SegmentKind::xmp && metadata.xmp.empty()) {
      metadata.xmp = as_text(body(segment, kXmp));
    } else if (kind == SegmentKind::icc) {
      icc_chunks.push_back(&segment);
    } else if (kind == SegmentKind::comment) {
      metadata.comments.emplace_back(as_text(segment.payload));
    }
  }
  metadata.icc = join_icc(icc_chunks, diagnostics);
  if (!metadata.density) metadata.density = exif_density(metadata.exif);
  return metadata;
}

std::vector<Segment> metadata_segments(const Metadata& metadata) {
  std::vector<Segment> segments = {jfif_segment(metadata.density.value_or(Density{}))};
  if (!metadata.exif.empty()) segments.push_back(make_segment(kExif, metadata.exif, "Exif data"));
  if (!metadata.xmp.empty()) segments.push_back(make_segment(kXmp, as_bytes(metadata.xmp), "XMP"));
  append_icc(metadata.icc, segments);
  for (const std::string& comment : metadata.comments) {
    segments.push_back(make_segment(kComment, as_bytes(comment), "a comment"));
  }
  return segments;
}

}  // namespace huffjpeg
