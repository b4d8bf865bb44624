#include "codec/markers/marker_reader.h"

#include <algorithm>
#include <string>

#include "codec/markers/marker_search.h"
#include "codec/markers/metadata.h"

namespace huffjpeg {
namespace {

void require_segment_count(std::size_t count) {
  if (count <= kMaxSegments) return;
  fail(ErrorCode::over_limit,
       "the file has more segments than the fixed limit of " + std::to_string(kMaxSegments));
}

}  // namespace

void MarkerReader::reset(bool in_stream) {
  // An odd file does not get to keep its memory for good.
  constexpr std::size_t kMostSegmentsKept = 256;
  if (segments_.size() > kMostSegmentsKept) segments_ = {};
  reader_.reset(in_stream);
  memory_.reset();
  image_ = {.in_stream = in_stream};
  for (auto& tables : huffman_tables_) {
    for (huffman::DhtTable& table : tables) table.symbols.clear();
  }
  extents_.clear();
  segments_.clear();
}

Search MarkerReader::next_scan() {
  if (extents_.empty()) {
    if (!reader_.find_start()) return Search::needs_input;
    begin_image();
  }
  while (image_.scans == 0 || image_.frame_is_settled) {
    SegmentView segment;
    const Search search = reader_.read(segment);
    if (search == Search::needs_input) return search;
    if (search == Search::found && segment.code == marker::kSoi && image_.scans == 0) {
      meet_second_start(segment.cuts_segment);
      continue;
    }
    // After a scan, SOI begins the next image of a stream.
    const bool is_ours = search == Search::found && segment.code != marker::kSoi;
    if (is_ours) use(segment);
    if (is_ours && segment.code == marker::kSos && image_.frame_is_settled) return Search::found;
    if (is_ours && segment.code != marker::kEoi) continue;
    if (image_.scans > 0) return Search::no_more;
    if (is_ours) fail(ErrorCode::corrupt, "the file has no image: it ends before any scan");
    fail(ErrorCode::truncated, "the file is cut off before its first scan");
  }
  return settle_frame() ? Search::found : Search::needs_input;
}

void MarkerReader::begin_image() {
  constexpr std::size_t kUsualSegments = 32;
  extents_.reserve(kUsualSegments);
  extents_.push_back({marker::kSoi, input_.offset(), 2});
  input_.skip(2);
}

// Before any scan. In a file, some programs put metadata or tables before a whole JPEG, and those
// count. Anything else was the header of another image, and must not spoil this one.
void MarkerReader::meet_second_start(bool cuts_segment) {
  if (!image_.in_stream && !cuts_segment && image_.frame.components.empty() &&
      image_.restart_interval == 0) {
    diagnostics_.warn(WarningCode::junk, "a stray SOI marker is ignored");
    return input_.skip(2);
  }
  diagnostics_.warn(WarningCode::junk, "an image that is cut off in its header is skipped");
  reset(image_.in_stream);
  begin_image();
}

void MarkerReader::use(const SegmentView& segment) {
  const int code = segment.code;
  const bool is_metadata = marker::is_application(code) || code == marker::kCom;
  require_segment_count(is_metadata ? segments_.size() + 1 : ++image_.other_segments);
  extents_.push_back({code, segment.offset, segment.size});
  if (code == marker::kSos) {
    begin_scan(segment.payload);
  } else if (code == marker::kEoi) {
    image_.found_end_marker = true;
  } else if (starts_frame(code)) {
    read_frame(segment);
  } else if (const std::optional<std::size_t> spare = define_tables(segment)) {
    extents_.back().spare = *spare;
  } else if (code == marker::kDri) {
    if (segment.payload.size() < 2) fail(ErrorCode::corrupt, "the DRI segment is too short");
    image_.restart_interval = read16(segment.payload.data());
  } else if (is_metadata) {
    keep(segment);
  } else if (code != marker::kDnl) {  // settle_frame() has looked ahead for that
    diagnostics_.warn(WarningCode::junk, "a stray " + marker::name(code) + " marker is ignored");
  }
}

// Returns how many bytes follow the last table, or nothing if it is no segment of tables.
std::optional<std::size_t> MarkerReader::define_tables(const SegmentView& segment) {
  if (segment.code == marker::kDqt)
    return parse_quant_tables(segment.payload, image_.quant_tables, diagnostics_).size();
  if (segment.code == marker::kDht) {
    const auto place_for = [&](bool ac, int slot) -> auto& {
      require_segment_count(++image_.other_segments);
      return huffman_tables_[ac ? 1 : 0][slot];
    };
    return parse_huffman_tables(segment.payload, diagnostics_, place_for).size();
  }
  if (segment.code != marker::kDac) return std::nullopt;
  parse_conditioning(segment.payload, image_.conditioning);
  return 0;
}

void MarkerReader::use_shared_tables(ByteSpan stream) {
  if (stream.empty() || !extents_.empty()) return;
  if (!as_text(stream).starts_with("\xFF\xD8"))
    fail(ErrorCode::corrupt, "the shared tables do not start with an SOI marker");
  image_.other_segments = 0;
  Input input;
  input.lend(stream.subspan(2));
  SegmentReader reader(input, diagnostics_);
  for (SegmentView segment;
       reader.read(segment) == Search::found && segment.code != marker::kEoi;) {
    if (segment.code == marker::kSoi || segment.code == marker::kSos) return;
    define_tables(segment);
  }
}

void MarkerReader::read_frame(const SegmentView& segment) {
  if (image_.scans > 0) fail(ErrorCode::corrupt, "a second frame header follows a scan");
  if (!image_.frame.components.empty()) {
    diagnostics_.warn(WarningCode::odd_header, "there are two frame headers, and the last is used");
  }
  image_.frame = parse_frame_header(segment.code, segment.payload);
}

void MarkerReader::keep(const SegmentView& segment) {
  // Pixels may be on their way out by now, so a late segment cannot change what they mean.
  const bool late = image_.scans > 0;
  const SegmentKind kind = kind_of(segment.code, segment.payload);
  if (late &&
      (kind == SegmentKind::exif || kind == SegmentKind::jfif || kind == SegmentKind::adobe)) {
    diagnostics_.warn(WarningCode::broken_metadata,
                      "a JFIF, Exif or Adobe segment after the first scan is ignored");
  }
  memory_.count(sizeof(Segment) + segment.payload.size());
  const ByteSpan declared(segment.payload.data(), segment.payload.size() + segment.excess);
  const std::size_t overlap =
      segment.excess == 0 ? 0 : overlap_needed(segment.code, declared, segment.excess, segments());
  Segment& kept = segments_.add();
  kept.code = segment.code;
  kept.payload.assign(declared.data(), declared.data() + segment.payload.size() + overlap);
  kept.offset = segment.offset;
  kept.late = late;
}

void MarkerReader::begin_scan(ByteSpan payload) {
  Frame& frame = image_.frame;
  if (frame.components.empty()) fail(ErrorCode::corrupt, "a scan comes before the frame header");
  if (image_.scans >= limits_.max_scans) {
    fail(ErrorCode::over_limit,
         "the file has more scans than the limit of " + std::to_string(limits_.max_scans),
         Remedy::max_scans);
  }
  image_.scan = parse_scan_header(payload, frame, image_.scanned, diagnostics_);
  image_.scan.restart_interval = image_.restart_interval;

  // A component keeps the table that is in force at its first scan.
  for (const Scan::Member& member : image_.scan.members) {
    if (image_.scanned[member.component]) continue;
    if (frame.process != Process::lossless) {
      const int slot = frame.components[member.component].quant_slot;
      if (!image_.quant_tables[slot])
        fail(ErrorCode::corrupt, "quantization table " + std::to_string(slot) + " is missing");
      frame.components[member.component].quant = *image_.quant_tables[slot];
    }
    image_.scanned[member.component] = true;
  }
  ++image_.scans;
}

// False if it needs more input.
bool MarkerReader::settle_frame() {
  // A scanner that does not know the page's length yet writes 0, or the most it can, and gives the
  // truth in DNL. Only then is a whole scan worth waiting for.
  constexpr int kPlaceholderHeight = 65500;
  constexpr std::uint64_t kLeastLookahead = 1 << 20;
  Frame& frame = image_.frame;
  const bool is_placeholder = frame.height == 0 || frame.height >= kPlaceholderHeight;
  const std::optional<int> lines =
      number_of_lines(is_placeholder ? addressable(std::max(memory_.limit() / 8, kLeastLookahead))
                                     : dnl_lookahead_bytes_);
  if (!lines) return false;
  if (*lines != 0 && (frame.height == 0 || *lines < frame.height)) frame.height = *lines;
  if (frame.height == 0)
    fail(ErrorCode::corrupt, "the frame's height is 0, and no DNL segment gives it");
  frame.color_space = deduce_color_space(frame, segments(), diagnostics_);
  frame.lay_out();
  image_.frame_is_settled = true;
  return true;
}

// The height in the DNL segment that ends the scan ahead, or 0. Nothing if it needs more input.
std::optional<int> MarkerReader::number_of_lines(std::size_t lookahead_bytes) {
  const ByteSpan bytes = input_.ahead();
  const std::size_t at = image_.searched + find_structural_marker(bytes.subspan(image_.searched));
  const bool is_other = at < bytes.size() && bytes[at + 1] != marker::kDnl;
  if (is_other) return 0;
  if (at + kDnlSize <= bytes.size())
    return read16(&bytes[at + 2]) == 4 ? read16(&bytes[at + 4]) : 0;
  if (input_.has(lookahead_bytes)) return 0;
  image_.searched = std::max<std::size_t>(at, 1) - 1;  // the last byte may begin a marker
  return std::nullopt;
}

// Motion JPEG leaves its tables out, meaning those of T.81 K.3.
const huffman::DhtTable& MarkerReader::huffman_table(bool ac, int slot) const {
  if (slot > 3) fail(ErrorCode::corrupt, "a scan names a Huffman table above 3");
  if (const huffman::DhtTable& table = huffman_tables_[ac ? 1 : 0][slot]; !table.symbols.empty()) {
    if (const char* fault = huffman::dht_fault(table)) {
      fail(ErrorCode::corrupt, std::string("a Huffman table is invalid: ") + fault);
    }
    return table;
  }
  diagnostics_.warn(WarningCode::odd_header,
                    "a Huffman table is missing, so the standard one is used");
  return standard_table_in(ac, slot);
}

ScanCodes MarkerReader::codes() const {
  const Scan& scan = image_.scan;
  ScanCodes codes;
  for (const Scan::Member& member : scan.members) {
    MemberCodes own{.conditioning = image_.conditioning[member.dc_slot]};
    own.conditioning.last_low_position = image_.conditioning[member.ac_slot].last_low_position;
    if (image_.frame.coding == Coding::huffman) {
      if (scan.uses_dc_table()) own.dc = &huffman_table(false, member.dc_slot);
      if (scan.uses_ac_table()) own.ac = &huffman_table(true, member.ac_slot);
    }
    codes.push_back(own);
  }
  return codes;
}

Info MarkerReader::info() const {
  const Frame& frame = image_.frame;
  Info info{frame.width, frame.height, frame.process, frame.color_space};
  info.precision = frame.precision;
  info.coding = frame.coding;
  for (const Component& component : frame.components) {
    info.components.push_back({component.horizontal, component.vertical});
    if (frame.process == Process::lossless) continue;
    auto& steps = info.quantization.emplace_back();
    for (int k = 0; k < dct::kBlockSize; ++k) steps[dct::kNaturalIndex[k]] = component.quant[k];
  }
  // Asking must not add to what a decode reports.
  Diagnostics all = diagnostics_;
  info.metadata = read_metadata(segments(), all);
  info.warnings = all.list();
  return info;
}

}  // namespace huffjpeg
