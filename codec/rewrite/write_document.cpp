#include <algorithm>
#include <functional>

#include "codec/encode/progressive_writer.h"
#include "codec/encode/scan_script.h"
#include "codec/encode/sequential_writer.h"
#include "codec/entropy/write/annex_k_table.h"
#include "codec/markers/exif.h"
#include "codec/markers/metadata.h"
#include "codec/rewrite/document.h"

namespace huffjpeg {
namespace {

Bytes wrap(const Document& document, const std::function<void(Bytes&)>& write_coding) {
  Bytes out;
  std::size_t index_size = 0;
  std::size_t index_offset = 0;
  const auto write_all = [&](const std::vector<Segment>& segments) {
    for (const Segment& segment : segments) {
      if (kind_of(segment) == SegmentKind::multi_picture) {
        index_offset = out.size();
        index_size = 4 + segment.payload.size();
      }
      write_segment(segment.code, segment.payload, out);
    }
  };
  write_marker(marker::kSoi, out);
  write_all(document.wrapping.head);
  write_coding(out);
  write_all(document.wrapping.tail);
  write_marker(marker::kEoi, out);

  // Depth maps and HDR gain maps lie in the trailer, and are found by their distance from an index.
  if (index_offset != 0) {
    constexpr std::size_t kBeforeTiff = 8;  // marker, length and "MPF\0"
    const std::size_t moved =
        (out.size() - index_offset) - (document.trailer_offset - document.index_offset);
    update_multi_picture_index(
        std::span(out).subspan(index_offset + kBeforeTiff, index_size - kBeforeTiff), out.size(),
        moved);
  }
  out.insert(out.end(), document.wrapping.trailer.begin(), document.wrapping.trailer.end());
  return out;
}

// A scan of one component must be able to say which.
void make_ids_distinct(Frame& frame) {
  const auto is_repeated = [&](const Component& component) {
    return std::ranges::count(frame.components, component.id, &Component::id) > 1;
  };
  if (std::ranges::none_of(frame.components, is_repeated)) return;
  for (int c = 0; c < frame.component_count(); ++c) frame.components[c].id = c + 1;
}

}  // namespace

Bytes write_document(const Document& document, bool progressive) {
  Frame frame = document.frame;
  frame.process = progressive ? Process::progressive : Process::baseline;
  make_ids_distinct(frame);
  ThreadPool pool(document.threads);
  return wrap(document, [&](Bytes& out) {
    write_frame_header(frame, 0, out);
    if (progressive) {
      write_progressive_scans(frame, document.coefficients,
                              search_script(frame, document.coefficients, 0, pool), pool, out);
      return;
    }
    for (const Scan& scan : whole_scans(frame, 0)) {
      SequentialWriter writer(frame, scan, stored_strips(document.coefficients), pool, {});
      const SymbolCounts counts = writer.form_all();
      Bytes optimal;
      Bytes usual;
      writer.write_formed(CodeBook::optimal(counts), optimal);
      writer.write_formed(CodeBook::fitted(counts, annex_k_table), usual);
      const Bytes& shorter = usual.size() < optimal.size() ? usual : optimal;
      out.insert(out.end(), shorter.begin(), shorter.end());
    }
  });
}

Bytes rewrap_document(const Document& document) {
  return wrap(document, [&](Bytes& out) {
    for (const ByteSpan part : document.coding) out.insert(out.end(), part.begin(), part.end());
  });
}

}  // namespace huffjpeg
