#include "codec/rewrite/ledger.h"

#include <algorithm>
#include <bitset>
#include <string>
#include <utility>

#include "codec/attachments/revision.h"
#include "codec/markers/marker_search.h"

namespace huffjpeg {
namespace {

// How much junk may stand in one place. Webcams put a few bytes before a restart marker. Editors
// leave more among the headers, and drones before the end marker.
constexpr std::size_t kJunkAmongScans = 32;
constexpr std::size_t kJunkAroundScans = 512;

[[noreturn]] void refuse(const std::string& cause) {
  fail(ErrorCode::corrupt, "rewriting could lose part of the picture: " + cause);
}

bool is_restart_at(ByteSpan bytes, std::size_t at) {
  return at > 0 && bytes[at - 1] == 0xFF && marker::is_restart(bytes[at]);
}

// Zeros, fill bytes and restart markers say nothing, and so do not count.
std::size_t count_junk(ByteSpan bytes) {
  std::size_t junk = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at)
    junk += bytes[at] != 0 && bytes[at] != 0xFF && !is_restart_at(bytes, at) ? 1 : 0;
  return junk;
}

// What follows a restart marker is an interval, however short.
void require_no_interval(ByteSpan bytes) {
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    if (!is_restart_at(bytes, at)) continue;
    if (count_junk(bytes.subspan(at + 1)) > 0) refuse("it has a restart interval that is not used");
    return;
  }
}

// With a wrong bit in a table, a decoder counts too many blocks, and stops before its data does.
// Nothing tells that from junk, unless the tables are known to be right.
bool are_standard(const ScanCodes& codes) {
  const auto is_standard = [](const huffman::DhtTable* table, bool ac) {
    const auto is_in = [&](int slot) {
      const huffman::DhtTable& known = standard_table_in(ac, slot);
      return table->counts == known.counts && table->symbols == known.symbols;
    };
    return table != nullptr && (is_in(0) || is_in(1));
  };
  return std::ranges::all_of(codes, [&](const MemberCodes& member) {
    return is_standard(member.dc, false) && is_standard(member.ac, true);
  });
}

// A scan's header is too much for chance, even in a long video. After an SOI, it is that of
// another picture.
void require_no_scan(ByteSpan bytes) {
  for (; !bytes.empty(); bytes = bytes.subspan(1)) {
    bytes = bytes.subspan(find_structural_marker(bytes));
    if (bytes.size() < 5 || starts_jpeg(bytes)) return;
    const int members = bytes[4];
    if (bytes[1] == marker::kSos && members >= 1 && members <= kMaxComponents &&
        read16(&bytes[2]) == 6 + 2 * members) {
      refuse("it has a scan that is not used");
    }
  }
}

// New codes would no longer tell the two apart, though one of them must mean something else.
void require_distinct_symbols(const huffman::DhtTable* table) {
  if (table == nullptr) return;
  std::bitset<256> seen;
  for (const std::uint8_t symbol : table->symbols) seen.set(symbol);
  if (seen.count() < table->symbols.size()) refuse("a Huffman table has two codes for one symbol");
}

bool is_attachment(int code) { return marker::is_application(code) || code == marker::kCom; }

bool is_coding(const MarkerReader::Extent& segment) {
  using namespace marker;
  const int code = segment.code;
  return starts_frame(code) || code == kDqt || code == kDht || code == kDac || code == kDri ||
         (code == kDnl && segment.size == kDnlSize);
}

}  // namespace

Ledger::Ledger(ByteSpan jpeg, CoefficientReader& reader, const Diagnostics& diagnostics)
    : jpeg_(jpeg),
      reader_(reader),
      diagnostics_(diagnostics),
      progression_(reader.frame().component_count()) {
  reader.blocks().source().intervals.list_used_bits(&used_);
}

void Ledger::add_scan() {
  const MarkerReader& markers = reader_.markers();
  const auto segments = markers.extents();
  const std::size_t allowance = has_scan_ ? kJunkAmongScans : kJunkAroundScans;
  for (; segments_seen_ + 1 < segments.size(); ++segments_seen_)
    add_segment(segments[segments_seen_], allowance);

  const auto& [code, offset, size, spare] = segments[segments_seen_++];
  const Scan& scan = markers.scan();
  pass_to(offset, allowance);
  if (size != 8 + 2 * scan.members.size()) refuse("a scan's header runs on into its data");
  if (progression_.fit_of(scan).repeats) refuse("a scan overwrites part of another");
  progression_.add(scan);
  const ScanCodes codes = markers.codes();
  for (const MemberCodes& member : codes) {
    require_distinct_symbols(member.dc);
    require_distinct_symbols(member.ac);
  }
  junk_at_end_ = are_standard(codes) ? kJunkAroundScans : kJunkAmongScans;
  has_scan_ = true;
  accounted_ += size;
  add_data();
  coding_.push_back(jpeg_.subspan(offset, accounted_ - offset));
}

// A segment that neither decoding nor the attachments have a use for stays spare.
void Ledger::add_segment(const MarkerReader::Extent& segment, std::size_t allowance) {
  const auto& [code, offset, size, spare] = segment;
  if (!is_coding(segment) && !is_attachment(code) && code != marker::kSoi && code != marker::kEoi)
    return;
  pass_to(offset, allowance);
  if (has_scan_) require_no_scan(jpeg_.subspan(offset, size));  // as a wrong length would make it
  if (count_junk(jpeg_.subspan(offset + size - spare, spare)) > 0)
    refuse("a " + marker::name(code) + " segment has more bytes than its tables");
  if (is_coding(segment)) coding_.push_back(jpeg_.subspan(offset, size));
  accounted_ += size;
}

void Ledger::add_data() {
  const bool is_arithmetic = reader_.frame().coding == Coding::arithmetic;
  std::uint64_t bytes = 0;
  for (const auto& [first, end] : used_) {
    if (first / 8 > bytes) {
      const std::size_t next = offset_after(first / 8 - bytes);
      require_no_interval(jpeg_.subspan(accounted_, next - accounted_));
      pass_to(next, kJunkAmongScans);
    }
    bytes = divide_up<std::uint64_t>(end, 8);
    accounted_ = offset_after(bytes - first / 8);
    // Huffman-coded data fills its last byte with ones (T.81 B.1.1.5). Arithmetic has no such sign.
    const int ones = (1 << (8 * bytes - end)) - 1;
    const bool is_stuffed = read16(&jpeg_[accounted_ - 2]) == 0xFF00;
    may_go_on_ = is_arithmetic || (!is_stuffed && (jpeg_[accounted_ - 1] & ones) != ones);
  }
  used_.clear();
  // It may end with intervals that are nothing but their markers.
  if (is_arithmetic) pass_to(accounted_ + find_structural_marker(jpeg_.subspan(accounted_)), 0);
}

// The offset that follows so many more bytes of data, where stuffing and markers do not count.
std::size_t Ledger::offset_after(std::uint64_t data_bytes) const {
  std::size_t at = accounted_;
  while (data_bytes > 0) {
    const std::string_view rest = as_text(jpeg_).substr(at, addressable(data_bytes));
    const std::size_t plain = std::min(rest.find('\xFF'), rest.size());
    at += plain;
    data_bytes -= plain;
    if (data_bytes == 0) break;
    const int code = at + 1 < jpeg_.size() ? jpeg_[at + 1] : marker::kEoi;
    if (code != 0 && code != 0xFF && !marker::is_restart(code))
      refuse("a marker stands inside a scan");
    at += code == 0xFF ? 1 : 2;
    data_bytes -= code == 0 ? 1 : 0;
  }
  return at;
}

// Lets the bytes up to `offset` go, unless they could be coded data.
void Ledger::pass_to(std::size_t offset, std::size_t allowance) {
  const ByteSpan spare = jpeg_.subspan(accounted_, offset - accounted_);
  const std::size_t junk = count_junk(spare);
  if (junk > 0 && diagnostics_.has(WarningCode::hidden_rows))
    refuse("the scan has more rows than the frame's height says");
  require_no_scan(spare);
  if (junk > (may_go_on_ ? 0 : allowance)) {
    refuse(std::to_string(spare.size()) + " bytes at offset " + std::to_string(accounted_) +
           " were not decoded, and may be more than padding");
  }
  junk_ += has_scan_ ? junk : 0;
  accounted_ = offset;
  may_go_on_ = false;
}

std::size_t Ledger::close(std::size_t end) {
  const auto segments = reader_.markers().extents().subspan(segments_seen_);
  const std::size_t data_end = accounted_;
  const ByteSpan rest = jpeg_.subspan(data_end);
  const ByteSpan after = rest.first(find_structural_marker(rest));
  // Without an end marker, all that follows the last scan is the trailer, whatever it looks like.
  // An end marker with junk before it and data after it may be a chance pair of that trailer's
  // bytes.
  const bool has_junk = std::ranges::any_of(after, [](int byte) { return byte != 0xFF; });
  const bool ends_at_marker =
      reader_.markers().found_end_marker() && !(has_junk && end < jpeg_.size());
  if (ends_at_marker) {
    for (const auto& segment : segments) add_segment(segment, junk_at_end_);
  } else {
    const bool meets_end = after.size() < rest.size() && rest[after.size() + 1] == marker::kEoi;
    pass_to(data_end + after.size(), meets_end ? junk_at_end_ : SIZE_MAX);
    // A DNL segment right after the only scan gives the height.
    if (!segments.empty() && segments[0].offset == accounted_ && segments[0].code == marker::kDnl)
      add_segment(segments[0], 0);
  }
  require_no_scan(jpeg_.subspan(accounted_));
  if (junk_ > 0 && !progression_.is_whole())
    refuse("a scan is missing, and may be among the bytes that were not decoded");
  // More than a little junk is kept too, as the start of the trailer.
  return ends_at_marker && count_junk(after) <= kJunkAmongScans ? end : data_end;
}

}  // namespace huffjpeg
