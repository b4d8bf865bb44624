#include <algorithm>
#include <cstdlib>
#include <utility>

#include "codec/decode/coefficient_reader.h"
#include "codec/entropy/write/symbols.h"
#include "codec/rewrite/document.h"

namespace huffjpeg {
namespace {

// The offset in coded data that comes after `count` bytes of it, not counting stuffing and markers.
std::size_t offset_after(ByteSpan data, std::size_t count) {
  std::size_t at = 0;
  while (count > 0 && at + 1 < data.size()) {
    const bool escape = data[at] == 0xFF;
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
  if (largest >= kMagnitudeLimit) {
    fail(ErrorCode::corrupt, "a coefficient is larger than 8-bit samples can make it");
  }
}

}  // namespace

Document read_document(ByteSpan jpeg, const RewriteOptions& options, int copies,
                       Diagnostics& diagnostics) {
  std::vector<ByteSpan> coding;
  std::size_t scan_data = 0;  // where the latest scan's data starts
  std::size_t image_end = 0;
  Input input(jpeg);
  diagnostics.reset(/*strict=*/true);
  CoefficientReader reader(input, diagnostics, options.limits, [&](const SegmentView& segment) {
    const int code = segment.code;
    if (!marker::is_application(code) && code != marker::kCom && code != marker::kSoi &&
        code != marker::kEoi) {
      coding.push_back(jpeg.subspan(segment.offset, segment.size));
    }
    if (code == marker::kSos) scan_data = segment.offset + segment.size;
    if (code == marker::kEoi) image_end = segment.offset + segment.size;
  });

  // Symbols take up to twice what coefficients do.
  const int threads =
      reader.plan_threads(options.threads, (copies + 2) * reader.coefficient_bytes());
  ThreadPool pool(threads);
  std::size_t data_end = 0;
  std::size_t sure = 0;  // how much of `coding` precedes that
  Coefficients coefficients = reader.read_all(pool, {}, [&](std::size_t data_bytes) {
    const ByteSpan data = jpeg.subspan(scan_data);
    coding.push_back(data.first(offset_after(data, data_bytes)));
    data_end = scan_data + coding.back().size();
    sure = coding.size();
  });
  if (diagnostics.has(WarningCode::hidden_rows)) {
    fail(ErrorCode::corrupt,
         "the scan has more rows than the frame's height says, and rewriting would lose them");
  }
  // Without an end marker, all that follows the last scan is the trailer, whatever it looks like.
  // An end marker with junk before it and data after it may be a chance pair of that trailer's
  // bytes.
  Input rest(jpeg.subspan(data_end));
  if (!reader.markers().found_end_marker() || (image_end < jpeg.size() && skip_to_marker(rest))) {
    image_end = data_end;
    coding.resize(sure);
  }
  read_metadata(reader.markers().segments(), diagnostics);  // to hear what is broken

  Frame frame = reader.frame();
  for (int strip = 0; strip < frame.strips; ++strip) {
    flatten_padding_blocks(frame, strip, coefficients.strip(strip));
  }
  check_range(frame, coefficients);
  return {std::move(frame), std::move(coefficients),
          attachments_in(jpeg, reader.markers().segments(), image_end), threads, std::move(coding)};
}

}  // namespace huffjpeg
