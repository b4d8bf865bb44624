#include "codec/libjpeg/scan_feeder.h"

#include <cstring>
#include <utility>

namespace huffjpeg::libjpeg {

constexpr std::size_t kEnoughForLanes = 4096;

void ScanFeeder::start(j_decompress_ptr cinfo) {
  const JDIMENSION mcus = cinfo->MCUs_per_row * cinfo->MCU_rows_in_scan;
  restarts_in_scan_ =
      cinfo->restart_interval == 0 ? 0 : static_cast<int>((mcus - 1) / cinfo->restart_interval);
  restarts_ = restarts_passed_on_ = 0;
  is_after_ff_ = false;
  input_.reset();
}

// Many sources take the end of their file for an error, which must not come before the rows that
// the file has. So this reads on only while the pieces are small and all alike: a shorter one may
// be the last.
bool ScanFeeder::feed(j_decompress_ptr cinfo) {
  if (cinfo->unread_marker != 0) return settle_marker(cinfo);
  const std::size_t before = input_.ahead().size();
  for (bool is_first = true, reads_on = true; reads_on; is_first = false) {
    const bool fills = cinfo->src->bytes_in_buffer == 0;
    if (!has_input(cinfo)) return !is_first;
    const std::size_t piece = cinfo->src->bytes_in_buffer;
    reads_on = fills && std::exchange(last_piece_, piece) == piece;
    take_data(cinfo);
    reads_on = reads_on && cinfo->unread_marker == 0 &&
               input_.ahead().size() - before + piece <= kEnoughForLanes;
  }
  return cinfo->unread_marker == 0 || restarts_ < restarts_in_scan_ || settle_marker(cinfo);
}

// Up to a marker that is not the next restart marker, which goes to `unread_marker`.
void ScanFeeder::take_data(j_decompress_ptr cinfo) {
  // Batches start small, for a program that wants only the top. They stay below the core's own
  // size, since many programs read one file and exit, and then pay for each page of working memory.
  const std::size_t most = std::clamp<std::size_t>(input_.offset() / 2, kEnoughForLanes, 16 << 10);
  const JOCTET* const begin = cinfo->src->next_input_byte;
  const JOCTET* const end = begin + std::min(cinfo->src->bytes_in_buffer, most);
  const JOCTET* next = begin;
  // The input gets each 0xFF as it comes. Before a marker, any number of them mean the same.
  int code = 0;
  while (next != end && code == 0) {
    if (!is_after_ff_) {
      const auto* found =
          static_cast<const JOCTET*>(next[0] == 0xFF ? next : std::memchr(next, 0xFF, end - next));
      is_after_ff_ = found != nullptr;
      next = is_after_ff_ ? found + 1 : end;
      continue;
    }
    const int byte = *next++;
    is_after_ff_ = byte == 0xFF;
    if (byte == marker::kRst0 + next_restart() && restarts_ < restarts_in_scan_) {
      ++restarts_;
    } else if (byte != 0xFF) {
      code = byte;
    }
  }
  restarts_passed_on_ = restarts_;
  pass_on(cinfo, {begin, code == 0 ? next : next - 1});
  take_input(cinfo, next - begin);
  cinfo->unread_marker = code;
}

// The source's resync_to_restart() either takes the marker for the one that is due, or leaves it
// for later, which makes the next interval empty.
bool ScanFeeder::settle_marker(j_decompress_ptr cinfo) {
  while (restarts_ < restarts_in_scan_ && cinfo->unread_marker != 0) {
    if (cinfo->unread_marker == marker::kRst0 + next_restart()) {
      cinfo->unread_marker = 0;
    } else if (cinfo->src->resync_to_restart(cinfo, next_restart()) == FALSE) {
      return false;
    }
    ++restarts_;
  }
  if (cinfo->unread_marker != 0) {
    pass_on_marker(cinfo, marker::kEoi);
    input_.end();
    return true;
  }
  for (; restarts_passed_on_ < restarts_; ++restarts_passed_on_)
    pass_on_marker(cinfo, marker::kRst0 + restarts_passed_on_ % 8);
  return true;
}

void ScanFeeder::pass_on(j_decompress_ptr cinfo, ByteSpan bytes) {
  in_core(cinfo, [&] { std::ranges::copy(bytes, input_.room(bytes.size()).begin()); });
  input_.commit(bytes.size());
}

void ScanFeeder::pass_on_marker(j_decompress_ptr cinfo, int code) {
  pass_on(cinfo, std::array<std::uint8_t, 2>{0xFF, static_cast<std::uint8_t>(code)});
}

// A restart marker that is one or two ahead means that intervals were lost, so it waits for its
// turn. One that is as far behind is passed over, as are codes that mean nothing. Any other number
// is taken for a damaged one.
bool resynchronize(j_decompress_ptr cinfo, HeaderReader& headers, int wanted) {
  enum Action { kAccept = 1, kPassOver, kLeave };  // as a trace message numbers them
  warn(cinfo, JWRN_MUST_RESYNC, cinfo->unread_marker, wanted);
  while (true) {
    const int code = cinfo->unread_marker;
    const int ahead = (code - wanted) & 7;
    Action action = code < marker::kSof0 ? kPassOver : kLeave;
    if (marker::is_restart(code))
      action = ahead == 1 || ahead == 2 ? kLeave : ahead >= 6 ? kPassOver : kAccept;
    trace(cinfo, 4, JTRC_RECOVERY_ACTION, code, action);
    if (action == kAccept) cinfo->unread_marker = 0;
    if (action != kPassOver) return true;
    if (!headers.find_marker(cinfo)) return false;
  }
}

}  // namespace huffjpeg::libjpeg
