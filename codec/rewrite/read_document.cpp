#include <algorithm>
#include <cstdlib>
#include <new>
#include <utility>

#include "codec/decode/coefficient_reader.h"
#include "codec/entropy/write/symbols.h"
#include "codec/markers/metadata.h"
#include "codec/rewrite/document.h"

namespace huffjpeg {
namespace {

// What changes how the picture looks stays: color space, profile, orientation, and the shape of
// pixels that are not square.
Wrapping stripped(const Wrapping& wrapping, const Metadata& metadata) {
  Metadata kept{.icc = metadata.icc};
  if (metadata.density && metadata.density->x != metadata.density->y)
    kept.density = metadata.density;
  if (metadata.orientation() != 1 && !kept.set_orientation(metadata.orientation())) {
    throw std::bad_alloc();
  }
  Wrapping result{metadata_segments(kept), {}, {}};
  const auto kind = [](const Segment& segment) { return kind_of(segment); };
  if (std::ranges::count(wrapping.head, SegmentKind::jfif, kind) == 0) {
    result.head.erase(result.head.begin());
  }
  for (const Segment& segment : wrapping.head) {
    if (kind(segment) == SegmentKind::adobe) result.head.push_back(segment);
  }
  return result;
}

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

Document read_document(ByteSpan jpeg, const RewriteOptions& options, int copies) {
  Wrapping wrapping;
  std::vector<ByteSpan> coding;
  std::size_t index_offset = 0;
  std::size_t scan_data = 0;  // where the latest scan's data starts
  std::size_t image_end = 0;
  Input input(jpeg);
  Diagnostics diagnostics(/*strict=*/true);
  CoefficientReader reader(input, diagnostics, options.limits, [&](const SegmentView& segment) {
    const int code = segment.code;
    if (marker::is_application(code) || code == marker::kCom) {
      (scan_data == 0 ? wrapping.head : wrapping.tail)
          .push_back({code, Bytes(segment.payload.begin(), segment.payload.end())});
      if (kind_of(code, segment.payload) == SegmentKind::multi_picture)
        index_offset = segment.offset;
    } else if (code != marker::kSoi && code != marker::kEoi) {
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
  std::pair<std::size_t, std::size_t> sure;  // of `coding` and of the tail, how much precedes that
  Coefficients coefficients = reader.read_all(pool, {}, [&](std::size_t data_bytes) {
    const ByteSpan data = jpeg.subspan(scan_data);
    coding.push_back(data.first(offset_after(data, data_bytes)));
    data_end = scan_data + coding.back().size();
    sure = {coding.size(), wrapping.tail.size()};
  });
  if (diagnostics.has_hidden_rows()) {
    fail(ErrorCode::corrupt,
         "the scan has more rows than the frame's height says, and rewriting would lose them");
  }
  // Without an end marker, all that follows the last scan is the trailer, whatever it looks like.
  // An end marker with junk before it and data after it may be a chance pair of that trailer's
  // bytes.
  Input rest(jpeg.subspan(data_end));
  if (!reader.markers().found_end_marker() || (image_end < jpeg.size() && skip_to_marker(rest))) {
    image_end = data_end;
    coding.resize(sure.first);
    wrapping.tail.resize(sure.second);
  }
  wrapping.trailer = jpeg.subspan(image_end);
  if (options.strip) wrapping = stripped(wrapping, reader.markers().info().metadata);

  Frame frame = reader.frame();
  for (int strip = 0; strip < frame.strips; ++strip) {
    flatten_padding_blocks(frame, strip, coefficients.strip(strip));
  }
  check_range(frame, coefficients);
  return {std::move(frame), std::move(coefficients), std::move(wrapping),
          threads,          std::move(coding),       image_end,
          index_offset};
}

}  // namespace huffjpeg
