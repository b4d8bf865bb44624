#include <algorithm>
#include <cstdlib>

#include "codec/decode/whole_file.h"
#include "codec/entropy/write/symbols.h"
#include "codec/rewrite/document.h"
#include "codec/rewrite/ledger.h"

namespace huffjpeg {
namespace {

void check_range(const Frame& frame, const Coefficients& coefficients) {
  int largest = 0;
  for (const dct::Block& block : std::span(coefficients.strip(0), addressable(frame.blocks()))) {
    for (const int value : block) largest = std::max(largest, std::abs(value));
  }
  if (largest >= magnitude_limit(frame.precision)) {
    fail(ErrorCode::corrupt, "a coefficient is larger than " + std::to_string(frame.precision) +
                                 "-bit samples can make it");
  }
}

}  // namespace

Document read_document(ByteSpan jpeg, const RewriteOptions& options, int copies,
                       Diagnostics& diagnostics) {
  diagnostics.set_strict(true);
  WholeFile file(jpeg, diagnostics, options.limits);
  CoefficientReader& reader = file.reader();
  MarkerReader& markers = reader.markers();
  if (reader.frame().process == Process::lossless)
    fail(ErrorCode::unsupported,
         "rewriting a lossless JPEG (SOF3) is not supported: it has no coefficients");
  // Symbols take up to twice what coefficients do.
  file.start(options.threads, (copies + 1) * reader.coefficient_bytes());
  Ledger ledger(jpeg, reader, diagnostics);
  while (file.next_scan()) ledger.add_scan();
  const std::size_t image_end = ledger.close(file.offset());
  check_metadata(markers.segments(), diagnostics);
  markers.count_memory(memory_to_carry(markers.segments(), jpeg.size() - image_end));

  Document document{.frame = reader.frame(),
                    .coefficients = reader.blocks().store().take(),
                    .attachments = attachments_in(jpeg, markers.segments(), image_end),
                    .threads = file.threads(),
                    .coding = ledger.take_coding(),
                    .has_every_bit = reader.progression().is_whole(),
                    .spare_memory = markers.spare_memory()};
  for (int strip = 0; strip < document.frame.strips; ++strip) {
    flatten_padding_blocks(document.frame, strip, document.coefficients.strip(strip));
  }
  check_range(document.frame, document.coefficients);
  return document;
}

}  // namespace huffjpeg
