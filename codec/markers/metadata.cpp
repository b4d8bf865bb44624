#include "codec/markers/metadata.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "codec/markers/exif.h"
#include "codec/support/buffer.h"
#include "codec/support/inline_vector.h"

namespace huffjpeg {
namespace {

using namespace std::string_view_literals;

// A kind of segment is known by its marker and the first bytes of its payload.
struct Signature {
  int code;
  std::string_view prefix;
  std::size_t header;  // the least that the payload holds, prefix included
  const char* name;
};

// One for each SegmentKind.
constexpr auto kSignatures = std::to_array<Signature>({
    {marker::kApp0, "JFIF\0"sv, 14, "JFIF"},
    {marker::kApp0, "JFXX\0"sv, 5, "JFIF thumbnail"},
    {marker::kApp0 + 1, "Exif\0"sv, 6, "Exif"},
    {marker::kApp0 + 1, "http://ns.adobe.com/xap/1.0/\0"sv, 29, "XMP"},
    {marker::kApp0 + 1, "http://ns.adobe.com/xmp/extension/\0"sv, 35, "extended XMP"},
    {marker::kApp0 + 2, "ICC_PROFILE\0"sv, 14, "ICC profile"},
    {marker::kApp0 + 2, "urn:iso:std:iso:ts:21496:-1\0"sv, 28, "gain map parameters"},
    {marker::kApp0 + 2, "MPF\0"sv, 4, "multi-picture index"},
    {marker::kApp0 + 13, "Photoshop 3.0\0"sv, 14, "IPTC and Photoshop data"},
    {marker::kApp0 + 11, "JP"sv, 8, "JUMBF"},
    {0, ""sv, 0, ""},
    {marker::kApp0 + 14, "Adobe"sv, 12, "Adobe"},
    {marker::kCom, ""sv, 0, ""},
});

constexpr const Signature& signature_of(SegmentKind kind) {
  return kSignatures[static_cast<int>(kind)];
}

std::optional<Density> read_density(const Bytes& jfif) {
  const Density density{read16(&jfif[kJfifDensity]), read16(&jfif[kJfifDensity + 2]),
                        static_cast<Density::Unit>(jfif[kJfifUnit])};
  const bool says_nothing = density.unit == Density::Unit::none && density.x == density.y;
  if (jfif[kJfifUnit] > 2 || density.x == 0 || density.y == 0 || says_nothing) return std::nullopt;
  return density;
}

using IccChunks = InlineVector<const Segment*, kMostIccChunks>;

// In order, though the file may have them in any. None if they are not all there.
IccChunks icc_chunks(std::span<const Segment> segments, Diagnostics& diagnostics) {
  IccChunks chunks;
  bool sound = true;
  for (const Segment& segment : segments) {
    if (kind_of(segment) != SegmentKind::icc) continue;
    sound = chunks.size() < kMostIccChunks;
    if (sound) chunks.push_back(&segment);
  }
  const auto number = [](const Segment* chunk) { return icc_chunk_number(chunk->payload); };
  std::ranges::sort(chunks, {}, number);
  for (std::size_t i = 0; i < chunks.size(); ++i) {
    sound = sound && number(chunks[i]) == static_cast<int>(i) + 1 &&
            chunks[i]->payload[kChunkCount] == chunks.size();
  }
  if (sound) return chunks;
  diagnostics.warn(WarningCode::broken_metadata,
                   "the ICC profile is ignored: its chunks are missing or misnumbered");
  return {};
}

// That of the first Exif segment that can be read.
ByteSpan heeded_exif(std::span<const Segment> segments, Diagnostics& diagnostics) {
  for (const Segment& segment : segments) {
    if (kind_of(segment) != SegmentKind::exif || segment.late) continue;
    if (exif_is_readable(body_of(segment))) return body_of(segment);
    diagnostics.warn(WarningCode::broken_metadata, "the Exif data is broken, and is ignored");
  }
  return {};
}

Segment jfif_segment(const Density& density) {
  const auto unit = static_cast<int>(density.unit);
  require_argument(std::min(density.x, density.y) >= 1 && std::max(density.x, density.y) <= 65535 &&
                       unit >= 0 && unit <= 2,
                   "a density must be 1 to 65535, in a known unit");
  Segment segment{marker::kApp0, copy_of(as_bytes(signature_of(SegmentKind::jfif).prefix))};
  append16(segment.payload, 0x0101);  // version
  append8(segment.payload, unit);
  append16(segment.payload, density.x);
  append16(segment.payload, density.y);
  append16(segment.payload, 0);  // no thumbnail
  return segment;
}

void append_icc(ByteSpan profile, std::vector<Segment>& segments) {
  const std::size_t room = room_in(SegmentKind::icc);
  const std::size_t chunks = divide_up(profile.size(), room);
  require_argument(chunks <= kMostIccChunks,
                   "the ICC profile is larger than the 16 MB that a JPEG holds");
  for (std::size_t i = 0; i < chunks; ++i) {
    const ByteSpan rest = profile.subspan(i * room);
    segments.push_back(make_segment(SegmentKind::icc, rest.first(std::min(room, rest.size()))));
    segments.back().payload[kChunkNumber] = static_cast<std::uint8_t>(i + 1);
    segments.back().payload[kChunkCount] = static_cast<std::uint8_t>(chunks);
  }
}

}  // namespace

SegmentKind kind_of(int code, ByteSpan payload) {
  const auto found = std::ranges::find_if(kSignatures, [&](const Signature& signature) {
    return code == signature.code && payload.size() >= signature.header &&
           as_text(payload).starts_with(signature.prefix);
  });
  if (found == kSignatures.end()) return SegmentKind::other;
  return static_cast<SegmentKind>(found - kSignatures.begin());
}

const char* name_of(SegmentKind kind) { return signature_of(kind).name; }

ByteSpan body_of(int code, ByteSpan payload) {
  return payload.subspan(signature_of(kind_of(code, payload)).header);
}

Segment make_segment(SegmentKind kind, ByteSpan body) {
  const Signature& signature = signature_of(kind);
  Segment segment{signature.code, Bytes(signature.header + body.size())};
  std::ranges::copy(signature.prefix, segment.payload.begin());
  std::ranges::copy(body, segment.payload.data() + signature.header);
  return segment;
}

Segment make_adobe_segment(std::uint8_t transform) {
  Segment segment = make_segment(SegmentKind::adobe, {});
  segment.payload[6] = 100;  // the version
  segment.payload.back() = transform;
  return segment;
}

std::size_t room_in(SegmentKind kind) { return kMaxPayload - signature_of(kind).header; }

int check_metadata(std::span<const Segment> segments, Diagnostics& diagnostics) {
  const ByteSpan exif = heeded_exif(segments, diagnostics);
  icc_chunks(segments, diagnostics);
  return exif_orientation(exif);
}

Metadata read_metadata(std::span<const Segment> segments, Diagnostics& diagnostics) {
  Metadata metadata{.exif = copy_of(heeded_exif(segments, diagnostics))};
  for (const Segment* chunk : icc_chunks(segments, diagnostics))
    append(metadata.icc, body_of(*chunk));
  for (const Segment& segment : segments) {
    const SegmentKind kind = kind_of(segment);
    if (kind == SegmentKind::jfif && !metadata.density && !segment.late) {
      metadata.density = read_density(segment.payload);
    } else if (kind == SegmentKind::xmp && metadata.xmp.empty()) {
      metadata.xmp = as_text(body_of(segment));
    } else if (kind == SegmentKind::comment) {
      metadata.comments.emplace_back(as_text(segment.payload));
    }
  }
  if (!metadata.density) metadata.density = exif_density(metadata.exif);
  return metadata;
}

ColorTags read_color_tags(std::span<const Segment> segments, Bytes& joined,
                          Diagnostics& diagnostics) {
  const IccChunks chunks = icc_chunks(segments, diagnostics);
  if (chunks.empty()) return {{}, exif_says_adobe_rgb(heeded_exif(segments, diagnostics))};
  if (chunks.size() == 1) return {body_of(*chunks[0])};
  joined.clear();
  for (const Segment* chunk : chunks) append(joined, body_of(*chunk));
  return {joined};
}

std::vector<Segment> metadata_segments(const Metadata& metadata) {
  std::vector<Segment> segments = {jfif_segment(metadata.density.value_or(Density{}))};
  if (const ByteSpan exif = without_exif_prefix(metadata.exif); !exif.empty()) {
    segments.push_back(make_segment(SegmentKind::exif, exif));
  }
  if (!metadata.xmp.empty()) {
    const ByteSpan xmp = as_bytes(metadata.xmp);
    const bool has_prefix = kind_of(marker::kApp0 + 1, xmp) == SegmentKind::xmp;
    segments.push_back(
        make_segment(SegmentKind::xmp, has_prefix ? body_of(marker::kApp0 + 1, xmp) : xmp));
  }
  append_icc(metadata.icc, segments);
  for (const std::string& comment : metadata.comments) {
    segments.push_back(make_segment(SegmentKind::comment, as_bytes(comment)));
  }
  return segments;
}

std::size_t overlap_needed(int code, ByteSpan declared_payload, std::size_t excess,
                           std::span<const Segment> earlier) {
  const SegmentKind kind = kind_of(code, declared_payload);
  const ByteSpan body = body_of(code, declared_payload);
  if (body.size() < excess) return 0;
  if (kind == SegmentKind::exif) return exif_reaches_past(body, body.size() - excess) ? excess : 0;
  if (kind != SegmentKind::icc) return 0;

  // Only the last chunk can be judged, by the size that the profile begins with.
  if (declared_payload[kChunkNumber] != declared_payload[kChunkCount]) return 0;
  ByteSpan first = body;
  std::size_t size = body.size() - excess;
  for (const Segment& chunk : earlier.last(std::min(earlier.size(), kMostIccChunks))) {
    if (kind_of(chunk) != SegmentKind::icc) continue;
    size += body_of(chunk).size();
    if (chunk.payload[kChunkNumber] == 1) first = body_of(chunk);
  }
  const std::size_t stated = first.size() < 4 ? 0 : read32(first.data());
  return stated > size && stated - size <= excess ? stated - size : 0;
}

}  // namespace huffjpeg
