#include <algorithm>
#include <functional>

#include "codec/encode/progressive_writer.h"
#include "codec/encode/scan_script.h"
#include "codec/encode/sequential_writer.h"

#include "codec/rewrite/document.h"

namespace huffjpeg {
namespace {

Bytes wrap(const Document& document, const std::function<void(Bytes&)>& write_coding) {
  Bytes out;
  require_writable(document.attachments);
  write_head(document.attachments, out);
  write_coding(out);
  write_tail(document.attachments, out);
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

bool can_be_recoded(const Document& document) {
  const Frame& frame = document.frame;
  return std::ranges::all_of(frame.components, [&](const Component& component) {
    int least = 0;  // the first block is coded against 0
    int most = 0;
    for (int y = 0; y < component.blocks_down; ++y) {
      const dct::Block* strip = document.coefficients.strip(y / component.vertical);
      for (const dct::Block& block :
           component.row(strip, y % component.vertical).first(component.blocks_across)) {
        least = std::min<int>(least, block[0]);
        most = std::max<int>(most, block[0]);
      }
    }
    return most - least < magnitude_limit(frame.precision);
  });
}

Bytes write_document(const Document& document, bool progressive) {
  if (!can_be_recoded(document)) {
    fail(ErrorCode::corrupt, "the DC values lie further apart than " +
                                 std::to_string(document.frame.precision) +
                                 "-bit samples can make them");
  }
  Frame frame = document.frame;
  frame.process = progressive ? Process::progressive : Process::baseline;
  frame.coding = Coding::huffman;
  make_ids_distinct(frame);
  ThreadPool pool(document.threads);
  return wrap(document, [&](Bytes& out) {
    write_frame_header(frame, 0, out);
    if (progressive)
      return ProgressiveWriter(pool).write(frame, document.coefficients, 0, /*search=*/true, out);
    SequentialWriter writer(pool);
    CodeBook book;
    for (const Scan& scan : whole_scans(frame, 0)) {
      writer.prepare(frame, scan);
      book.write_shortest(
          scan, writer.form_all(document.coefficients, {}),
          [&](Bytes& to) { writer.write_formed(book, to); }, out);
    }
  });
}

Bytes rewrap_document(const Document& document) {
  return wrap(document, [&](Bytes& out) {
    for (const ByteSpan part : document.coding) append(out, part);
  });
}

}  // namespace huffjpeg
