// Walks a file from scan to scan (T.81 B.2.1), keeping the frame and the tables in force.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "codec/markers/segment_parsers.h"
#include "codec/markers/segment_reader.h"

namespace huffjpeg {

class MarkerReader {
 public:
  using Observer = std::function<void(const SegmentView&)>;

  // Reads up to the data of the first scan, or throws. The observer sees each segment, from SOI on.
  MarkerReader(Input& input, Diagnostics& diagnostics, const Limits& limits,
               Observer observer = {});

  // From the end of one scan's data to the start of the next one's. False if the image ends first.
  bool next_scan();
  bool found_end_marker() const { return found_end_marker_; }

  const Frame& frame() const { return frame_; }
  const Scan& scan() const { return scan_; }
  // The application and comment segments so far.
  const std::vector<Segment>& segments() const { return segments_; }
  Info info() const;

  // Throws if the table is invalid. Motion JPEG leaves its tables out, meaning those of T.81 K.3.
  const huffman::DhtTable& huffman_table(bool ac, int slot) const;

 private:
  void read_frame(const SegmentView& segment);
  void count_segment();
  void keep(const SegmentView& segment);
  void begin_scan(ByteSpan payload);
  void settle_frame();

  Input& input_;
  Diagnostics& diagnostics_;
  Limits limits_;
  Observer observer_;

  Frame frame_;
  std::vector<int> quant_slots_;  // of each component
  Scan scan_;
  int scans_ = 0;
  std::array<bool, kMaxComponents> scanned_{};
  bool found_end_marker_ = false;

  QuantSlots quant_tables_;
  std::array<std::array<std::optional<huffman::DhtTable>, 4>, 2> huffman_tables_;  // [ac][slot]
  int restart_interval_ = 0;
  std::vector<Segment> segments_;
  std::size_t segment_count_ = 0;
  std::uint64_t segment_bytes_ = 0;
};

}  // namespace huffjpeg
