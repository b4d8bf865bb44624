#include "codec/markers/segment_parsers.h"

#include <algorithm>
#include <numeric>
#include <string>

#include "codec/markers/metadata.h"

namespace huffjpeg {
namespace {

constexpr int kDhp = 0xDE;    // begins a hierarchical file
constexpr int kSof55 = 0xF7;  // T.87

void require(bool valid, const char* message) {
  if (!valid) fail(ErrorCode::corrupt, message);
}

[[noreturn]] void unsupported(const std::string& feature) {
  fail(ErrorCode::unsupported, feature + " is not supported");
}

// In SOFn, the low two bits of n are the process, 4 means differential and 8 arithmetic (table
// B.1).
Frame kind_of_frame(int code) {
  if (code == kSof55) unsupported("JPEG-LS (SOF55)");
  if (code == kDhp || (code & 4) != 0)
    unsupported("hierarchical coding (" + marker::name(code) + ")");
  if ((code & 11) == 11) unsupported("lossless arithmetic coding (SOF11)");
  constexpr std::array kProcesses{Process::baseline, Process::extended, Process::progressive,
                                  Process::lossless};
  return {.process = kProcesses[code & 3],
          .coding = (code & 8) != 0 ? Coding::arithmetic : Coding::huffman};
}

void check_sampling(const Frame& frame) {
  for (const auto factor : {&Component::horizontal, &Component::vertical}) {
    const int most = (*std::ranges::max_element(frame.components, {}, factor)).*factor;
    for (const Component& component : frame.components) {
      require(component.*factor >= 1 && component.*factor <= 4, "a sampling factor is not 1 to 4");
      if (most % component.*factor != 0) unsupported("a fractional sampling ratio");
    }
  }
}

// Some writers repeat an id, so take the first match that is still free: one that this scan does
// not have, and if there is a choice, that no scan has had. Returns -1 if there is none.
int find_component(int id, const Frame& frame, const Scan& scan,
                   const std::array<bool, kMaxComponents>& scanned) {
  int found = -1;
  for (int c = 0; c < frame.component_count(); ++c) {
    const bool taken = std::ranges::count(scan.members, c, &Scan::Member::component) != 0;
    if (frame.components[c].id != id || taken) continue;
    if (!scanned[c]) return c;
    if (found < 0) found = c;
  }
  return found;
}

// What follows the last table of a segment, when it is too short to be another, or is filler.
bool is_padding(ByteSpan rest, std::size_t least_table) {
  return rest.size() < least_table ||
         std::ranges::all_of(rest, [](int byte) { return byte == 0 || byte == 0xFF; });
}

}  // namespace

bool starts_frame(int code) {
  return (code >= marker::kSof0 && code < marker::kRst0 && code != marker::kDht &&
          code != marker::kJpg && code != marker::kDac) ||
         code == kDhp || code == kSof55;
}

Frame parse_frame_header(int code, ByteSpan payload) {
  Frame frame = kind_of_frame(code);
  const bool is_lossless = frame.process == Process::lossless;
  require(payload.size() >= 6 && payload.size() >= 6U + 3 * payload[5],
          "the frame header is too short");
  frame.precision = payload[0];
  if (is_lossless) {
    require(frame.precision >= 2 && frame.precision <= 16,
            "the sample precision is not 2 to 16 bits");
  } else {
    require(frame.precision == 8 || frame.precision == 12,
            "the sample precision is neither 8 nor 12 bits");
  }
  frame.height = read16(&payload[1]);
  frame.width = read16(&payload[3]);
  require(frame.width != 0, "the frame's width is 0");
  const int count = payload[5];
  require(count != 0, "the frame has no components");
  if ((count == 2 && !is_lossless) || count > 4)
    unsupported("an image of " + std::to_string(count) + " components");

  for (int c = 0; c < count; ++c) {
    const ByteSpan field = payload.subspan(6 + 3 * c, 3);
    frame.components.push_back({.id = field[0],
                                .horizontal = field[1] >> 4,
                                .vertical = field[1] & 15,
                                .quant_slot = field[2]});
    require(field[2] < 4 || is_lossless, "a component names a quantization table above 3");
  }
  check_sampling(frame);
  return frame;
}

Scan parse_scan_header(ByteSpan payload, const Frame& frame,
                       const std::array<bool, kMaxComponents>& scanned, Diagnostics& diagnostics) {
  require(!payload.empty() && payload.size() >= 4U + 2 * payload[0], "a scan header is too short");
  const int count = payload[0];
  require(count >= 1 && count <= frame.component_count(),
          "a scan has a wrong number of components");

  Scan scan;
  bool ids_match = true;
  for (int i = 0; i < count; ++i) {
    const int component = find_component(payload[1 + 2 * i], frame, scan, scanned);
    ids_match = ids_match && component >= 0;
    scan.members.push_back({component, payload[2 + 2 * i] >> 4, payload[2 + 2 * i] & 15});
  }
  if (!ids_match) {
    require(count == frame.component_count(), "a scan names a component that the frame lacks");
    diagnostics.warn(WarningCode::odd_header,
                     "a scan's component ids differ from the frame's, and are taken in order");
    for (int i = 0; i < count; ++i) scan.members[i].component = i;
  }

  const ByteSpan field = payload.subspan(1 + 2 * count, 3);
  if (frame.process == Process::progressive) {
    scan.first = field[0];
    scan.last = field[1];
    scan.previous_bit = field[2] >> 4;
    scan.low_bit = field[2] & 15;
    require(is_valid_progression(scan),
            "a progressive scan has an impossible band or bit position");
  } else if (frame.process == Process::lossless) {
    scan.predictor = field[0];
    scan.point_transform = field[2] & 15;
    require(scan.predictor >= 1 && scan.predictor <= 7,
            "a lossless scan's predictor is not 1 to 7");
    require(scan.point_transform < frame.precision, "a lossless scan leaves out every bit");
  } else if (field[0] != 0 || field[1] != 63 || field[2] != 0) {
    diagnostics.warn(WarningCode::odd_header,
                     "a sequential scan has progressive parameters, which are ignored");
  }
  return scan;
}

ByteSpan parse_quant_tables(ByteSpan payload, QuantSlots& slots, Diagnostics& diagnostics) {
  for (bool first = true; !payload.empty(); first = false) {
    if (!first && is_padding(payload, 1 + dct::kBlockSize)) {
      diagnostics.warn(WarningCode::junk, "a DQT segment has bytes after its last table");
      break;
    }
    const bool wide = payload[0] >= 16;
    const int slot = payload[0] & 15;
    const std::size_t size = 1 + (wide ? 2 : 1) * dct::kBlockSize;
    require(slot < 4, "a quantization table has a slot above 3");
    require(payload.size() >= size, "a quantization table is cut short");
    dct::QuantTable& table = slots[slot].emplace();
    for (int k = 0; k < dct::kBlockSize; ++k) {
      table[k] = static_cast<std::uint16_t>(wide ? read16(&payload[1 + 2 * k]) : payload[1 + k]);
    }
    payload = payload.subspan(size);
  }
  return payload;
}

ByteSpan parse_huffman_tables(ByteSpan payload, Diagnostics& diagnostics, TablePlace place_for) {
  constexpr std::size_t kHeader = 1 + huffman::kMaxDhtLength;
  while (!payload.empty()) {
    if (is_padding(payload, kHeader)) {
      diagnostics.warn(WarningCode::junk, "a DHT segment has bytes that are not a table");
      break;
    }
    require(payload[0] < 32 && payload[0] % 16 < 4, "a Huffman table has an unknown class or slot");
    const ByteSpan counts = payload.subspan(1, huffman::kMaxDhtLength);
    const std::size_t size = std::accumulate(counts.begin(), counts.end(), kHeader);
    require(payload.size() >= size, "a Huffman table is cut short");
    if (size > kHeader) {
      huffman::DhtTable& table = place_for(payload[0] >= 16, payload[0] % 16);
      std::ranges::copy(counts, table.counts.begin());
      table.symbols.reserve(256);  // so that the next image's table fits too
      table.symbols.assign(payload.data() + kHeader, payload.data() + size);
    }
    payload = payload.subspan(size);
  }
  return payload;
}

void parse_conditioning(ByteSpan payload, ConditioningSlots& slots) {
  for (; payload.size() >= 2; payload = payload.subspan(2)) {
    Conditioning& conditioning = slots[payload[0] & 15];
    if (payload[0] >= 16) {
      conditioning.last_low_position = payload[1];
    } else {
      conditioning.dc_lower = payload[1] & 15;
      conditioning.dc_upper = payload[1] >> 4;
    }
  }
}

ColorSpace deduce_color_space(const Frame& frame, std::span<const Segment> segments,
                              Diagnostics& diagnostics) {
  if (frame.component_count() == 1) return ColorSpace::gray;
  if (frame.component_count() == 2) return ColorSpace::two_channels;
  bool jfif = false;
  std::optional<int> transform;
  for (const Segment& segment : segments) {
    jfif = jfif || kind_of(segment) == SegmentKind::jfif;
    if (kind_of(segment) == SegmentKind::adobe) transform = adobe_transform(segment.payload);
  }
  if (frame.component_count() == 4) {
    return transform.value_or(0) == 0 ? ColorSpace::cmyk : ColorSpace::ycck;
  }
  if (jfif && transform == 0)
    diagnostics.warn(WarningCode::odd_header,
                     "JFIF says YCbCr and Adobe says RGB; JFIF is followed");
  if (jfif) return ColorSpace::ycbcr;
  const auto& c = frame.components;
  const bool is_named_rgb = c[0].id == 'R' && c[1].id == 'G' && c[2].id == 'B';
  const bool rgb = transform ? transform == 0 : is_named_rgb || frame.process == Process::lossless;
  return rgb ? ColorSpace::rgb : ColorSpace::ycbcr;
}

}  // namespace huffjpeg
