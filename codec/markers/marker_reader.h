// Walks a file from scan to scan (T.81 B.2.1), keeping the frame and the tables in force.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "codec/markers/segment_parsers.h"
#include "codec/markers/segment_reader.h"
#include "codec/support/memory_budget.h"
#include "codec/support/reused_list.h"

namespace huffjpeg {

class MarkerReader {
 public:
  struct Extent {
    int code;
    std::size_t offset;     // of the marker
    std::size_t size;       // with marker and length, but without a scan's data
    std::size_t spare = 0;  // bytes at its end that follow its last table
  };

  MarkerReader(Input& input, Diagnostics& diagnostics, const Limits& limits)
      : input_(input), diagnostics_(diagnostics), limits_(limits), reader_(input, diagnostics) {}

  // Prepares for another image. `in_stream` lets anything stand before it.
  void reset(bool in_stream = false);

  // The height may be corrected after the first scan, by a DNL segment (T.81 B.2.5). That is sought
  // in the bytes that have arrived; this makes the reader wait for so many of them.
  void wait_for_height(std::size_t bytes) { dnl_lookahead_bytes_ = bytes; }

  // Starts the image with the tables of a stream that holds nothing else (T.81 B.5), if it is not
  // empty. Once the image has begun, this does nothing.
  void use_shared_tables(ByteSpan stream);

  // Reads on to the start of the next scan's data. Throws if the image has no scan at all.
  Search next_scan();
  void skip_scan() { reader_.skip_scan(); }
  bool found_end_marker() const { return image_.found_end_marker; }

  const Frame& frame() const { return image_.frame; }
  const Scan& scan() const { return image_.scan; }
  // Every segment so far, from SOI on.
  std::span<const Extent> extents() const { return extents_; }
  // The application and comment segments so far.
  std::span<const Segment> segments() const { return segments_.items(); }
  // Of the file as it is stored.
  Info info() const;

  // It has counted the segments so far. Later stages add what they allocate for this image.
  MemoryBudget& memory() { return memory_; }

  // Those of the current scan. Throws if a table is invalid.
  ScanCodes codes() const;

 private:
  const huffman::DhtTable& huffman_table(bool ac, int slot) const;
  void begin_image();
  void meet_second_start(bool cuts_segment);
  void use(const SegmentView& segment);
  std::optional<std::size_t> define_tables(const SegmentView& segment);
  void read_frame(const SegmentView& segment);
  void keep(const SegmentView& segment);
  void begin_scan(ByteSpan payload);
  bool settle_frame();
  std::optional<int> number_of_lines(std::size_t lookahead_bytes);

  Input& input_;
  Diagnostics& diagnostics_;
  const Limits& limits_;
  SegmentReader reader_;
  MemoryBudget memory_{limits_};
  std::size_t dnl_lookahead_bytes_ = 0;

  // What is known of the current image, apart from the lists below.
  struct ImageState {
    bool in_stream = false;
    Frame frame{};

    bool frame_is_settled = false;
    std::size_t searched = 0;  // bytes of the first scan that have been searched for DNL
    Scan scan{};
    int scans = 0;
    std::array<bool, kMaxComponents> scanned{};
    bool found_end_marker = false;
    QuantSlots quant_tables{};
    ConditioningSlots conditioning{};
    int restart_interval = 0;
    std::size_t other_segments = 0;  // those that are not metadata
  } image_;
  // By class and slot. A table without symbols has not been defined.
  std::array<std::array<huffman::DhtTable, 4>, 2> huffman_tables_;
  std::vector<Extent> extents_;
  ReusedList<Segment> segments_;
};

}  // namespace huffjpeg
