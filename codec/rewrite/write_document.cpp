#include <algorithm>
#include <functional>

#include "codec/encode/progressive_writer.h"
#include "codec/encode/scan_script.h"
#include "codec/encode/sequential_writer.h"
#include "codec/rewrite/document.h"
#include "codec/rewrite/recoder.h"
#include "codec/support/system.h"

namespace huffjpeg {
namespace {

Bytes wrap(const Document& document, const std::function<void(Bytes&)>& write_coding) {
  Bytes out;
  reserve_to_fill(out, document.jpeg.size() + 1024);  // growing would copy it
  require_writable(document.attachments);
  write_head(document.attachments, out);
  write_coding(out);
  write_tail(document.attachments, out);
  if (out.size() < out.capacity() / 4) out.shrink_to_fit();  // as after a small crop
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

// Calls write_scans(frame, out) after the frame header, with the frame as that has it.
template <class WriteScans>
Bytes write_frame(const Document& document, Frame frame, bool progressive,
                  const WriteScans& write_scans) {
  if (!document.range.has_codes(frame.precision)) {
    fail(ErrorCode::corrupt, "the DC values differ by more than " +
                                 std::to_string(frame.precision) + "-bit samples allow");
  }
  frame.process = progressive ? Process::progressive : Process::baseline;
  frame.coding = Coding::huffman;
  make_ids_distinct(frame);
  return wrap(document, [&](Bytes& out) {
    write_frame_header(frame, 0, out);
    write_scans(frame, out);
  });
}

Bytes write_progressive(const Document& document, const Frame& its_frame,
                        const Coefficients& coefficients) {
  return write_frame(document, its_frame, true, [&](const Frame& frame, Bytes& out) {
    ThreadPool pool(document.threads);
    ProgressiveWriter(pool).write(frame, coefficients, 0, /*searches=*/true, document.progress,
                                  out);
  });
}

}  // namespace

Bytes write_document(const Document& document, bool progressive) {
  if (progressive) return write_progressive(document, document.frame, document.coefficients);
  if (!document.counts)
    return write_document(document, document.frame, document.coefficients, false);
  return write_frame(document, document.frame, false, [&](const Frame& frame, Bytes& out) {
    recode_tokens(document.jpeg, document.limits, document.threads, frame, *document.counts,
                  document.progress, out);
  });
}

Bytes write_document(const Document& document, const Frame& its_frame, StripSource strips,
                     bool progressive) {
  if (progressive) {
    Coefficients all;
    all.prepare(its_frame);
    for (int strip = 0; strip < its_frame.strips; ++strip) {
      [[maybe_unused]] const dct::Block* made = strips(strip, all.strip(strip), 0);
      assert(made == all.strip(strip));
    }
    return write_progressive(document, its_frame, all);
  }
  return write_frame(document, its_frame, false, [&](const Frame& frame, Bytes& out) {
    ThreadPool pool(document.threads);
    SequentialWriter writer(pool);
    CodeBook book;
    for (const Scan& scan : whole_scans(frame, 0)) {
      writer.prepare(frame, scan);
      book.write_shortest(
          scan, writer.form_all(strips, document.progress),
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
