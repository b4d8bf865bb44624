#include "codec/markers/segment_reader.h"

#include <algorithm>
#include <array>

#include "codec/markers/marker_search.h"

namespace huffjpeg {
namespace {

constexpr std::size_t kLargestSegment = kMaxPayload + 4;

bool has_length(int code) { return code != marker::kSoi && code != marker::kEoi; }

bool decoding_needs(int code) {
  return code <= marker::kSof2 || code == marker::kDht ||
         (code >= marker::kSoi && code <= marker::kDri);
}

// Where the segment at `at` ends, by its own word. Some writers give an empty one a length of 0.
std::size_t declared_end(ByteSpan bytes, std::size_t at) {
  return at + 2 + (at + 4 <= bytes.size() ? std::max(read16(&bytes[at + 2]), 2) : 2);
}

bool marker_at(ByteSpan bytes, std::size_t at) { return at < bytes.size() && bytes[at] == 0xFF; }

// A real segment begins with a name, as most metadata does, or has a marker soon after it.
bool is_plausible(ByteSpan bytes, std::size_t end) {
  constexpr std::size_t kName = 4;
  constexpr std::size_t kSoon = 8;
  if (end > bytes.size()) return false;
  const auto is_letter = [](int byte) { return (byte | 32) >= 'a' && (byte | 32) <= 'z'; };
  const ByteSpan after = bytes.subspan(end, std::min(kSoon, bytes.size() - end));
  return (end >= 4 + kName && std::ranges::all_of(bytes.subspan(4, kName), is_letter)) ||
         find_structural_marker(after) < after.size();
}

// Editors that patch metadata sometimes count its marker, or its length twice, and so swallow the
// start of the next segment. It shows: no marker follows, but a whole segment starts just before.
std::size_t mend_long_metadata(ByteSpan bytes, std::size_t end) {
  constexpr std::size_t kMostExcess = 16;
  for (std::size_t at = end - 1; at >= 4 && at + kMostExcess >= end; --at) {
    if (at + 4 > bytes.size() || bytes[at] != 0xFF || !marker::is_structural(bytes[at + 1]))
      continue;
    const std::size_t next = declared_end(bytes, at);
    if (has_length(bytes[at + 1]) && next > end && marker_at(bytes, next)) return at;
  }
  return end;
}

// When an Exif segment's length is too short, the rest of it is junk with a whole JPEG inside: the
// thumbnail. If the image goes on after the one that starts here, skips this one.
bool skip_thumbnail(Input& input) {
  const ByteSpan bytes = input.peek_at_most(2 * kLargestSegment);
  std::size_t end = 0;
  for (std::size_t at = 2; at < bytes.size(); at += 2) {
    at += find_structural_marker(bytes.subspan(at));
    // Stopping at the next image keeps a file that is full of them from being searched many times.
    if (at == bytes.size() || bytes[at + 1] == marker::kSoi) break;
    if (bytes[at + 1] == marker::kEoi && end == 0) end = at + 2;
    if (bytes[at + 1] == marker::kSos && end != 0) {
      input.skip(end);
      return true;
    }
  }
  return false;
}

}  // namespace

bool skip_to_marker(Input& input) {
  bool junk = false;
  while (true) {
    const ByteSpan bytes = input.peek(2);
    const std::size_t found = find_structural_marker(bytes);
    const bool done = found < bytes.size() || bytes.size() < 2;
    const std::size_t passed = done ? found : found - 1;  // the last byte may begin a marker
    junk = junk || !std::ranges::all_of(bytes.first(passed), [](int byte) { return byte == 0xFF; });
    input.skip(passed);
    if (done) return junk;
  }
}

SegmentView read_start_of_image(Input& input, Diagnostics& diagnostics) {
  constexpr std::size_t kMostJunk = 512;  // further on, it is a JPEG inside some other file
  constexpr std::array<std::uint8_t, 3> kStart = {0xFF, marker::kSoi, 0xFF};
  const ByteSpan bytes = input.peek_at_most(kMostJunk + kStart.size());
  if (bytes.empty()) fail(ErrorCode::not_jpeg, "not a JPEG: the input is empty");
  if (bytes.size() < 2 || read16(bytes.data()) != read16(kStart.data())) {
    const auto found = std::search(bytes.begin(), bytes.end(), kStart.begin(), kStart.end());
    if (found == bytes.end()) fail(ErrorCode::not_jpeg, "not a JPEG: no start-of-image marker");
    diagnostics.warn(WarningCode::junk, "junk before the start of the image is ignored");
    input.skip(found - bytes.begin());
  }
  input.skip(2);
  return {marker::kSoi, input.offset() - 2, 2};
}

std::optional<SegmentView> read_segment(Input& input, Diagnostics& diagnostics) {
  bool in_junk = false;
  while (true) {
    in_junk = skip_to_marker(input) || in_junk;
    if (in_junk) diagnostics.warn(WarningCode::junk, "junk between segments is ignored");
    ByteSpan bytes = input.peek(4);
    if (bytes.empty()) return std::nullopt;
    const int code = bytes[1];
    if (code == marker::kSoi && in_junk && skip_thumbnail(input)) continue;
    if (!has_length(code)) {
      input.skip(2);
      return SegmentView{code, input.offset() - 2, 2};
    }

    bytes = input.peek(4);
    std::size_t end = declared_end(bytes, 0);
    bytes = input.peek(end + 1);
    std::size_t excess = 0;
    if (!decoding_needs(code) && !marker_at(bytes, end)) {
      bytes = input.peek(end + kLargestSegment);
      if (in_junk && !is_plausible(bytes, end)) {  // junk that only looks like a marker
        input.skip(2);
        continue;
      }
      if (const std::size_t mended = mend_long_metadata(bytes, end); mended != end) {
        diagnostics.warn(WarningCode::odd_header, "a metadata segment's length is too long");
        excess = end - mended;
        end = mended;
      }
    }
    if (end > bytes.size()) {
      fail(ErrorCode::truncated,
           "the file is cut off inside its " + marker::name(code) + " segment");
    }
    input.skip(end);
    return SegmentView{code, input.offset() - end, end, bytes.subspan(4, end - 4), excess};
  }
}

int peek_number_of_lines(Input& input, std::size_t reach) {
  constexpr std::size_t kSegmentSize = 6;
  for (std::size_t wanted = 1 << 12;; wanted *= 2) {
    const ByteSpan bytes =
        input.in_memory() ? input.peek(0) : input.peek_at_most(std::min(wanted, reach));
    const std::size_t at = find_structural_marker(bytes);
    if (at + kSegmentSize <= bytes.size()) {
      const bool dnl = bytes[at + 1] == marker::kDnl && read16(&bytes[at + 2]) == 4;
      return dnl ? read16(&bytes[at + 4]) : 0;
    }
    if (input.in_memory() || bytes.size() < wanted || wanted >= reach) return 0;
  }
}

}  // namespace huffjpeg
