#include "codec/markers/marker_reader.h"

#include <algorithm>
#include <string>
#include <utility>

#include "codec/markers/metadata.h"

namespace huffjpeg {

MarkerReader::MarkerReader(Input& input, Diagnostics& diagnostics, const Limits& limits,
                           Observer observer)
    : input_(input), diagnostics_(diagnostics), limits_(limits), observer_(std::move(observer)) {
  const SegmentView start = read_start_of_image(input_, diagnostics_);
  if (observer_) observer_(start);
  if (next_scan()) return;
  if (found_end_marker_) fail(ErrorCode::corrupt, "the file has no image: it ends before any scan");
  fail(ErrorCode::truncated, "the file is cut off before its first scan");
}

bool MarkerReader::next_scan() {
  while (const std::optional<SegmentView> segment = read_segment(input_, diagnostics_)) {
    const int code = segment->code;
    if (code == marker::kSoi && scans_ > 0) return false;  // the next image of a stream
    if (code == marker::kSoi) {
      diagnostics_.warn(WarningCode::junk, "a stray SOI marker is ignored");
      continue;
    }
    count_segment();
    if (observer_) observer_(*segment);

    if (code == marker::kSos) {
      begin_scan(segment->payload);
      return true;
    }
    if (code == marker::kEoi) {
      found_end_marker_ = true;
      return false;
    }
    if (starts_frame(code)) {
      read_frame(*segment);
    } else if (code == marker::kDqt) {
      parse_quant_tables(segment->payload, quant_tables_, diagnostics_);
    } else if (code == marker::kDht) {
      for (auto& [ac, slot, table] : parse_huffman_tables(segment->payload, diagnostics_)) {
        count_segment();
        huffman_tables_[ac ? 1 : 0][slot] = std::move(table);
      }
    } else if (code == marker::kDri) {
      if (segment->payload.size() < 2) fail(ErrorCode::corrupt, "the DRI segment is too short");
      restart_interval_ = read16(segment->payload.data());
    } else if (marker::is_application(code) || code == marker::kCom) {
      keep(*segment);
    } else if (code != marker::kDnl) {  // settle_frame() has looked ahead for that
      diagnostics_.warn(WarningCode::junk, "a stray " + marker::name(code) + " marker is ignored");
    }
  }
  return false;
}

void MarkerReader::count_segment() {
  if (++segment_count_ <= kMaxSegments) return;
  fail(ErrorCode::over_limit,
       "the file has more segments than the limit of " + std::to_string(kMaxSegments));
}

void MarkerReader::read_frame(const SegmentView& segment) {
  if (scans_ > 0) fail(ErrorCode::corrupt, "a second frame header follows a scan");
  if (!frame_.components.empty())
    diagnostics_.warn(WarningCode::odd_header, "of two frame headers, the last is used");
  FrameHeader header = parse_frame_header(segment.code, segment.payload);
  frame_ = std::move(header.frame);
  quant_slots_ = std::move(header.quant_slots);
}

void MarkerReader::keep(const SegmentView& segment) {
  // Pixels may be on their way out by now, so a late segment cannot change what they mean.
  const SegmentKind kind = kind_of(segment.code, segment.payload);
  if (scans_ > 0 &&
      (kind == SegmentKind::exif || kind == SegmentKind::jfif || kind == SegmentKind::adobe)) {
    diagnostics_.warn(WarningCode::broken_metadata,
                      "a JFIF, Exif or Adobe segment after the first scan is ignored");
  }
  segment_bytes_ += sizeof(Segment) + segment.payload.size();
  if (segment_bytes_ > limits_.max_memory) {
    fail(ErrorCode::over_limit, "the metadata alone is over the memory limit of " +
                                    std::to_string(limits_.max_memory) + " bytes");
  }
  const ByteSpan declared(segment.payload.data(), segment.payload.size() + segment.excess);
  const std::size_t overlap =
      segment.excess == 0 ? 0 : overlap_needed(segment.code, declared, segment.excess, segments_);
  segments_.push_back({segment.code, copy_of(declared.first(segment.payload.size() + overlap)),
                       segment.offset, scans_ > 0});
}

void MarkerReader::begin_scan(ByteSpan payload) {
  if (frame_.components.empty()) fail(ErrorCode::corrupt, "a scan comes before the frame header");
  if (scans_ >= limits_.max_scans) {
    fail(ErrorCode::over_limit,
         "the file has more scans than the limit of " + std::to_string(limits_.max_scans));
  }
  scan_ = parse_scan_header(payload, frame_, scanned_, diagnostics_);
  scan_.restart_interval = restart_interval_;

  // A component keeps the table that is in force at its first scan.
  for (const Scan::Member& member : scan_.members) {
    if (scanned_[member.component]) continue;
    const int slot = quant_slots_[member.component];
    if (!quant_tables_[slot]) {
      fail(ErrorCode::corrupt, "quantization table " + std::to_string(slot) + " is missing");
    }
    frame_.components[member.component].quant = *quant_tables_[slot];
    scanned_[member.component] = true;
  }
  if (scans_++ == 0) settle_frame();
}

void MarkerReader::settle_frame() {
  // A scanner that does not know the page's length yet writes 0, or the most it can, and gives the
  // truth in DNL. Only then is a stream worth buffering far ahead.
  constexpr int kPlaceholderHeight = 65500;
  constexpr std::uint64_t kOrdinaryReach = 1 << 20;
  const bool placeholder = frame_.height == 0 || frame_.height >= kPlaceholderHeight;
  const int lines = peek_number_of_lines(
      input_, placeholder ? std::max(limits_.max_memory / 8, kOrdinaryReach) : kOrdinaryReach);
  if (lines != 0 && (frame_.height == 0 || lines < frame_.height)) frame_.height = lines;
  if (frame_.height == 0) {
    fail(ErrorCode::corrupt, "the frame's height is 0, and no DNL segment gives it");
  }
  frame_.color_space = deduce_color_space(frame_, segments_, diagnostics_);
  frame_.lay_out();
}

const huffman::DhtTable& MarkerReader::huffman_table(bool ac, int slot) const {
  using huffman::StandardTable;
  if (slot > 3) fail(ErrorCode::corrupt, "a scan names a Huffman table above 3");
  if (const auto& table = huffman_tables_[ac ? 1 : 0][slot]) {
    if (const char* fault = huffman::dht_fault(*table)) {
      fail(ErrorCode::corrupt, std::string("a Huffman table is invalid: ") + fault);
    }
    return *table;
  }
  diagnostics_.warn(WarningCode::odd_header,
                    "a Huffman table is missing, so the standard one is used");
  if (ac) return standard_table(slot == 0 ? StandardTable::ac_luma : StandardTable::ac_chroma);
  return standard_table(slot == 0 ? StandardTable::dc_luma : StandardTable::dc_chroma);
}

Info MarkerReader::info() const {
  Info info{frame_.width, frame_.height, frame_.process, frame_.color_space};
  for (const Component& c : frame_.components)
    info.components.push_back({c.horizontal, c.vertical});
  info.metadata = read_metadata(segments_, diagnostics_);
  list_warnings(diagnostics_.warnings(), info);
  return info;
}

}  // namespace huffjpeg
