#include "codec/markers/segment_reader.h"

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>

#include "codec/markers/marker_search.h"
#include "codec/markers/other_formats.h"

namespace huffjpeg {
namespace {

constexpr std::size_t kLargestSegment = kMarkerAndLength + kMaxPayload;
constexpr std::size_t kSoon = 8;  // bytes after a segment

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
  if (end > bytes.size()) return false;
  const auto is_letter = [](int byte) { return (byte | 32) >= 'a' && (byte | 32) <= 'z'; };
  const ByteSpan after = bytes.subspan(end, std::min(kSoon, bytes.size() - end));
  return (end >= 4 + kName && std::ranges::all_of(bytes.subspan(4, kName), is_letter)) ||
         find_structural_marker(after) < after.size();
}

// Editors that patch metadata sometimes count its marker, or its length twice, and so swallow the
// start of the next segment. It shows: no marker follows, but a whole segment starts just before.
// Returns where the metadata really ends, or nothing if it needs more input.
std::optional<std::size_t> mend_long_metadata(const Input& input, std::size_t end) {
  constexpr std::size_t kMostExcess = 16;
  if (!input.has(end + 3)) return std::nullopt;
  const ByteSpan bytes = input.ahead();
  for (std::size_t at = end - 1; at >= 4 && at + kMostExcess >= end; --at) {
    if (at + 4 > bytes.size() || bytes[at] != 0xFF || !marker::is_structural(bytes[at + 1]))
      continue;
    const std::size_t next = declared_end(bytes, at);
    if (!has_length(bytes[at + 1]) || next <= end) continue;
    if (!input.has(next + 1)) return std::nullopt;
    if (marker_at(bytes, next)) return at;
  }
  return end;
}

// Whether an image begins here: SOI, and the start of a short segment or of Exif. The steps of a
// coarse quantization table can pass for SOI and a marker, but not for these.
Search match_image_start(const Input& input, std::size_t at) {
  const auto fits = [](std::size_t i, ByteSpan seen) {
    constexpr std::string_view kExif = "\xFF\xD8\xFF\xE1..Exif";
    if (i == 3) return marker::is_structural(seen[3]);
    if (i == 4) return seen[4] < 4 || seen[3] == marker::kApp0 + 1;
    return i == 5 || seen[i] == static_cast<std::uint8_t>(kExif[i]);
  };
  const ByteSpan seen = input.ahead().subspan(at);
  for (std::size_t i = 0; i < 10 && (i < 5 || seen[4] >= 4); ++i) {
    if (i == seen.size()) return input.ended() ? Search::no_more : Search::needs_input;
    if (!fits(i, seen)) return Search::no_more;
  }
  return Search::found;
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

// A frame of a stream may be cut off inside a segment, whose length then reaches into the next
// frame. This moves to that frame. If it finds none, the segment has arrived, and unless it is
// always believed, so has a marker or a few more bytes after it.
Search SegmentReader::skip_if_cut(int code, std::size_t end) {
  if (is_always_believed(code)) return skip_to_image_before(end);
  if (const Search in_length = skip_to_image_before(kMarkerAndLength); in_length != Search::no_more)
    return in_length;
  if (!input_.has(end + 2)) return Search::needs_input;
  const ByteSpan after = input_.at_most(end + kSoon).subspan(input_.at_most(end).size());
  const std::size_t next = find_structural_marker(after);
  if (next == after.size() && !input_.has(end + kSoon)) return Search::needs_input;
  const bool is_followed = next < after.size();

  // Metadata may have pictures of its own. In a stream those are whole, and their frame goes on.
  // In a file one may go on into the next segment, or past the end of Exif whose length is wrong.
  constexpr std::size_t kNone = std::string_view::npos;
  const std::size_t last_end = as_text(input_.at_most(end)).rfind("\xFF\xD9");
  const bool may_end_in_picture =
      last_end == kNone || as_text(input_.at_most(end + 2)).find("\xFF\xD8\xFF", last_end) != kNone;
  const bool may_be_cut =
      in_stream_ ? !is_followed || after[next + 1] == marker::kSoi || may_end_in_picture
                 : !is_followed && code != marker::kApp0 + 1 && may_end_in_picture;
  return may_be_cut ? skip_to_image_before(end) : Search::no_more;
}

// Moves to an image that starts in the first `end` bytes of the segment ahead.
Search SegmentReader::skip_to_image_before(std::size_t end) {
  const std::string_view bytes = as_text(input_.at_most(end));
  for (std::size_t& at = searched_for_image_; at < bytes.size(); ++at) {
    at = std::min(bytes.find('\xFF', std::max<std::size_t>(at, 2)), bytes.size());
    if (at == bytes.size()) break;
    const Search match = match_image_start(input_, at);
    if (match == Search::found) input_.skip(std::exchange(at, 0));
    if (match != Search::no_more) return match;
  }
  return input_.has(end) ? Search::no_more : Search::needs_input;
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

bool SegmentReader::find_start() {
  constexpr std::size_t kMostJunk = 512;  // further on, it is a JPEG inside some other file
  constexpr std::string_view kStart = "\xFF\xD8\xFF";
  const std::string_view bytes =
      as_text(in_stream_ ? input_.ahead() : input_.at_most(kMostJunk + kStart.size()));
  if (bytes.starts_with(kStart.substr(0, 2)) && !in_stream_) return true;
  if (!in_stream_) {
    if (!input_.has(kSignatureBytes)) return false;
    if (const std::string_view format = other_format(bytes); !format.empty()) {
      throw Failure(
          {.code = ErrorCode::not_jpeg,
           .message = std::string("not a JPEG: the file is in ").append(format) + " format",
           .format = format});
    }
  }
  if (const std::size_t found = bytes.find(kStart); found != bytes.npos) {
    if (!in_stream_)
      diagnostics_.warn(WarningCode::junk, "junk before the start of the image is ignored");
    input_.skip(found);
    return true;
  }
  if (in_stream_ && bytes.size() > 2) input_.skip(bytes.size() - 2);
  if (in_stream_ ? !input_.ended() : !input_.has(kMostJunk + kStart.size())) return false;
  if (in_stream_) fail(ErrorCode::not_jpeg, "there is no JPEG in the rest of the input");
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
    if (code == marker::kSoi && in_junk_ && (may_be_in_exif_ || !in_stream_)) {
      const Search thumbnail = skip_thumbnail();
      if (thumbnail == Search::needs_input) return thumbnail;
      if (thumbnail == Search::found) continue;
    }

    if (has_length(code) && !input_.has(kMarkerAndLength)) return Search::needs_input;
    std::size_t end = has_length(code) ? declared_end(bytes, 0) : 2;
    const Search cut = is_whole_ ? Search::no_more : skip_if_cut(code, end);
    is_whole_ = cut == Search::no_more;
    if (cut == Search::needs_input) return cut;
    if (cut == Search::found) {
      segment = {.code = marker::kSoi, .offset = input_.offset(), .size = 2, .cuts_segment = true};
      in_junk_ = false;
      return Search::found;
    }

    std::size_t excess = 0;
    if (!is_always_believed(code) && !marker_at(bytes, end)) {
      if (in_junk_ && !is_plausible(bytes, end)) {  // junk that only looks like a marker
        input_.skip(2);
        begin_segment();
        continue;
      }
      const std::optional<std::size_t> mended = mend_long_metadata(input_, end);
      if (!mended) return Search::needs_input;
      excess = end - *mended;
      end = *mended;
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
    begin_segment();
    may_be_in_exif_ = code == marker::kApp0 + 1;
    in_junk_ = false;
    return Search::found;
  }
}

}  // namespace huffjpeg
