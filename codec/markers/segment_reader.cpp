#include "codec/markers/segment_reader.h"

#include <algorithm>
#include <string_view>
#include <utility>

#include "codec/markers/marker_search.h"

namespace huffjpeg {
namespace {

constexpr std::size_t kLargestSegment = kMarkerAndLength + kMaxPayload;

bool has_length(int code) { return code != marker::kSoi && code != marker::kEoi; }

// The segments of an ordinary Huffman-coded file are taken at their word. Any other, if no marker
// follows it, may be junk that looks like a marker, or may have a wrong length.
bool is_always_believed(int code) {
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

}  // namespace

// When an Exif segment's length is too short, the rest of it is junk with a whole JPEG inside: the
// thumbnail. If the image goes on after the one that starts here, skips this one.
Search SegmentReader::skip_thumbnail() {
  const ByteSpan bytes = input_.at_most(2 * kLargestSegment);
  auto [at, end] = std::exchange(thumbnail_, {});
  for (;; at += 2) {
    const std::size_t from = at;
    at += find_structural_marker(bytes.subspan(at));
    if (at == bytes.size()) {
      if (input_.has(2 * kLargestSegment)) return Search::no_more;
      thumbnail_ = {std::max(from, at - 1), end};  // the last byte may begin a marker
      return Search::needs_input;
    }
    // Stopping at the next image keeps a file that is full of them from being searched many times.
    if (bytes[at + 1] == marker::kSoi) return Search::no_more;
    if (bytes[at + 1] == marker::kEoi && end == 0) end = at + 2;
    if (bytes[at + 1] == marker::kSos && end != 0) {
      input_.skip(end);
      return Search::found;
    }
  }
}

// Moves to the next structural marker, or the end of the input. False if it needs more input.
bool SegmentReader::skip_to_marker() {
  const ByteSpan bytes = input_.ahead();
  const std::size_t found = find_structural_marker(bytes);
  const bool done = found < bytes.size() || input_.ended();
  const std::size_t passed = done || found == 0 ? found : found - 1;  // the last byte may begin one
  const auto is_fill = [](int byte) { return byte == 0xFF; };
  in_junk_ = in_junk_ || (!in_scan_ && !std::ranges::all_of(bytes.first(passed), is_fill));
  input_.skip(passed);
  in_scan_ = in_scan_ && !done;
  return done;
}

bool SegmentReader::find_start(bool in_stream) {
  constexpr std::size_t kMostJunk = 512;  // further on, it is a JPEG inside some other file
  constexpr std::string_view kStart = "\xFF\xD8\xFF";
  const std::string_view bytes =
      as_text(in_stream ? input_.ahead() : input_.at_most(kMostJunk + kStart.size()));
  if (bytes.starts_with(kStart.substr(0, 2)) && !in_stream) return true;
  if (const std::size_t found = bytes.find(kStart); found != bytes.npos) {
    if (!in_stream)
      diagnostics_.warn(WarningCode::junk, "junk before the start of the image is ignored");
    input_.skip(found);
    return true;
  }
  if (in_stream && bytes.size() > 2) input_.skip(bytes.size() - 2);
  if (in_stream ? !input_.ended() : !input_.has(kMostJunk + kStart.size())) return false;
  fail(ErrorCode::not_jpeg,
       bytes.empty() ? "not a JPEG: the input is empty" : "not a JPEG: no start-of-image marker");
}

Search SegmentReader::read(SegmentView& segment) {
  while (true) {
    if (!skip_to_marker()) return Search::needs_input;
    if (in_junk_) diagnostics_.warn(WarningCode::junk, "junk between segments is ignored");
    const ByteSpan bytes = input_.ahead();
    if (bytes.empty()) return Search::no_more;
    const int code = bytes[1];
    if (code == marker::kSoi && in_junk_) {
      const Search thumbnail = skip_thumbnail();
      if (thumbnail == Search::needs_input) return thumbnail;
      if (thumbnail == Search::found) continue;
    }

    std::size_t end = has_length(code) ? declared_end(bytes, 0) : 2;
    std::size_t excess = 0;
    if (!input_.has(is_always_believed(code) ? end : end + 1)) return Search::needs_input;
    if (!is_always_believed(code) && !marker_at(bytes, end)) {
      if (!input_.has(end + kLargestSegment)) return Search::needs_input;
      if (in_junk_ && !is_plausible(bytes, end)) {  // junk that only looks like a marker
        input_.skip(2);
        continue;
      }
      excess = end - mend_long_metadata(bytes, end);
      end -= excess;
      if (excess != 0)
        diagnostics_.warn(WarningCode::odd_header, "a metadata segment's length is too long");
    }
    if (end > bytes.size()) {
      fail(ErrorCode::truncated,
           "the file is cut off inside its " + marker::name(code) + " segment");
    }
    segment = {code, input_.offset(), end, bytes.first(end).subspan(std::min<std::size_t>(end, 4)),
               excess};
    if (code != marker::kSoi) input_.skip(end);
    in_junk_ = false;
    return Search::found;
  }
}

}  // namespace huffjpeg
