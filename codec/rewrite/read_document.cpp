#include <algorithm>
#include <cstdlib>

#include "codec/decode/whole_file.h"
#include "codec/rewrite/document.h"
#include "codec/rewrite/ledger.h"
#include "codec/rewrite/recoder.h"

namespace huffjpeg {
namespace {

void add_to_range(const Frame& frame, const dct::Block* strip, ValueRange& range) {
  for (std::size_t c = 0; c < frame.components.size(); ++c) {
    const Component& component = frame.components[c];
    std::int16_t least = 0;
    std::int16_t most = 0;
    for (const dct::Block& block :
         std::span(strip + component.offset, component.pitch * std::size_t(component.vertical))) {
      range.add_dc(c, block[0]);
      for (const std::int16_t value : block) {
        least = std::min(least, value);
        most = std::max(most, value);
      }
    }
    range.largest_ac = std::max({range.largest_ac, -least, int{most}});
  }
}

}  // namespace

Document read_document(ByteSpan jpeg, const RewriteOptions& options, Purpose purpose,
                       Diagnostics& diagnostics) {
  diagnostics.set_strict(true);
  const ProgressRange progress(options.progress);
  WholeFile file(jpeg, diagnostics, options.limits, progress.part(0, 0.4));
  CoefficientReader& reader = file.reader();
  MarkerReader& markers = reader.markers();
  if (reader.frame().process == Process::lossless)
    fail(ErrorCode::unsupported,
         "rewriting a lossless JPEG (SOF3) is not supported: it has no coefficients");
  Document document{.jpeg = jpeg, .limits = options.limits, .frame = reader.frame()};
  Ledger ledger(jpeg, reader, diagnostics);
  if (purpose == Purpose::recode && !options.progressive && can_recode_tokens(reader)) {
    document.counts = count_tokens(file, options.threads, jpeg.size(), document.range);
    ledger.add_scan();
  } else {
    // Symbols take up to twice what coefficients do, and moved blocks once more.
    file.start(options.threads, (purpose == Purpose::move ? 3 : 2) * reader.coefficient_bytes());
  }
  while (file.next_scan()) ledger.add_scan();
  const std::size_t image_end = ledger.close(file.offset());
  check_metadata(markers.segments(), diagnostics);
  markers.memory().count(memory_to_carry(markers.segments(), jpeg.size() - image_end));

  document.frame = reader.frame();  // with the tables that later scans brought
  document.attachments = attachments_in(jpeg, markers.segments(), image_end);
  document.progress = progress.part(0.4, 1);
  document.threads = file.pool().size();
  document.coding = ledger.take_coding();
  document.has_every_bit = reader.progression().is_whole();
  document.spare_memory = markers.memory().spare();
  const Frame& frame = document.frame;
  if (!document.counts) {
    document.coefficients = reader.blocks().store().take();
    for (int strip = 0; strip < frame.strips; ++strip) {
      flatten_padding_blocks(frame, strip, document.coefficients.strip(strip));
      add_to_range(frame, document.coefficients.strip(strip), document.range);
    }
  }
  if (!document.range.fits(frame.precision)) {
    fail(ErrorCode::corrupt,
         "a coefficient is larger than " + std::to_string(frame.precision) + "-bit samples allow");
  }
  return document;
}

}  // namespace huffjpeg
