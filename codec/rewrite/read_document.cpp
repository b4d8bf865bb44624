#include <algorithm>
#include <cstdlib>
#include <utility>

#include "codec/decode/whole_file.h"
#include "codec/entropy/write/symbols.h"
#include "codec/markers/marker_search.h"
#include "codec/rewrite/document.h"

namespace huffjpeg {
namespace {

// The offset in coded data that comes after `count` bytes of it, not counting stuffing and markers.
// After a false marker the decoder passed over bytes unseen, so all of the data must then stay.
std::size_t offset_after(ByteSpan data, std::size_t count) {
  std::size_t at = 0;
  while (count > 0 && at + 1 < data.size()) {
    const bool escape = data[at] == 0xFF;
    if (escape && data[at + 1] != 0 && data[at + 1] != 0xFF && !marker::is_restart(data[at + 1]))
      break;
    if (!escape || data[at + 1] == 0) --count;
    at += escape && data[at + 1] != 0xFF ? 2 : 1;
  }
  return count == 0 ? at : data.size();
}

void check_range(const Frame& frame, const Coefficients& coefficients) {
  int largest = 0;
  for (const dct::Block& block : std::span(coefficients.strip(0), frame.blocks())) {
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
  const MarkerReader& markers = reader.markers();
  if (reader.frame().process == Process::lossless)
    fail(ErrorCode::unsupported,
         "rewriting a lossless JPEG (SOF3) is not supported: it has no coefficients");
  // Symbols take up to twice what coefficients do.
  file.start(options.threads, (copies + 2) * reader.coefficient_bytes());

  std::vector<ByteSpan> coding;
  std::size_t data_end = 0;
  for (std::size_t seen = 0; file.next_scan();) {
    for (const auto& [code, offset, size] :
         markers.extents().subspan(std::exchange(seen, markers.extents().size()))) {
      const bool is_attachment = marker::is_application(code) || code == marker::kCom;
      if (!is_attachment && code != marker::kSoi) coding.push_back(jpeg.subspan(offset, size));
      data_end = offset + size;
    }
    // Arithmetic-coded data may end with empty intervals, and cannot have junk after it.
    const ByteSpan data = jpeg.subspan(data_end, file.offset() - data_end);
    const bool is_arithmetic = reader.frame().coding == Coding::arithmetic;
    coding.push_back(is_arithmetic ? data : data.first(offset_after(data, reader.scan_bytes())));
    data_end += coding.back().size();
  }
  if (diagnostics.has(WarningCode::hidden_rows)) {
    fail(ErrorCode::corrupt,
         "the scan has more rows than the frame's height says, and rewriting would lose them");
  }
  // Without an end marker, all that follows the last scan is the trailer, whatever it looks like.
  // An end marker with junk before it and data after it may be a chance pair of that trailer's
  // bytes.
  const ByteSpan after = jpeg.subspan(data_end, find_structural_marker(jpeg.subspan(data_end)));
  const bool has_junk = std::ranges::any_of(after, [](int byte) { return byte != 0xFF; });
  const bool ends_at_marker =
      markers.found_end_marker() && !(has_junk && file.offset() < jpeg.size());
  for (const auto& [code, offset, size] : markers.extents()) {
    // A DNL segment right after the only scan gives the height, with or without an end marker.
    if (code == marker::kDnl && size == kDnlSize && offset == data_end + after.size())
      coding.push_back(jpeg.subspan(offset, size));
  }
  check_metadata(markers.segments(), diagnostics);

  Document document{
      reader.frame(), std::move(reader.blocks().coefficients()),
      attachments_in(jpeg, markers.segments(), ends_at_marker ? file.offset() : data_end),
      file.threads(), std::move(coding)};
  for (int strip = 0; strip < document.frame.strips; ++strip) {
    flatten_padding_blocks(document.frame, strip, document.coefficients.strip(strip));
  }
  check_range(document.frame, document.coefficients);
  return document;
}

}  // namespace huffjpeg
