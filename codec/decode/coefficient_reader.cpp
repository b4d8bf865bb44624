#include "codec/decode/coefficient_reader.h"

#include <algorithm>
#include <string>

namespace huffjpeg {

CoefficientReader::CoefficientReader(Input& input, Diagnostics& diagnostics, const Limits& limits)
    : input_(input),
      diagnostics_(diagnostics),
      limits_(limits),
      markers_(input, diagnostics, limits),
      blocks_(input, diagnostics) {}

bool CoefficientReader::has_one_scan() const {
  return frame().process != Process::progressive &&
         markers_.scan().members.size() == frame().components.size();
}

void CoefficientReader::check_size() const {
  // Each sample of a lossless frame is an MCU, and those are counted in an int.
  constexpr std::uint64_t kMostLosslessPixels = 2'000'000'000;
  const std::uint64_t most = frame().process == Process::lossless
                                 ? std::min(limits_.max_pixels, kMostLosslessPixels)
                                 : limits_.max_pixels;
  if (frame().pixels() <= most) return;
  fail(ErrorCode::over_limit, "the image is " + size_text(frame().width, frame().height) +
                                  ", over the limit of " + std::to_string(most) + " pixels");
}

int CoefficientReader::plan_threads(int requested, std::uint64_t other_bytes) const {
  // A thread has a few strips, as blocks, samples and pixels, and the tokens of its batch. No
  // image has more tokens than coefficients.
  constexpr std::uint64_t kMostTokenBytes = 4 << 20;
  const std::uint64_t for_a_thread =
      4 * sizeof(dct::Block) * frame().strip_blocks +
      std::min<std::uint64_t>(kMostTokenBytes, 4 * sizeof(dct::Block) * frame().blocks());
  const std::uint64_t shared = other_bytes + (has_one_scan() ? 0 : coefficient_bytes());
  if (shared + for_a_thread > limits_.max_memory) {
    fail(ErrorCode::over_limit, "the image needs " + std::to_string(shared + for_a_thread) +
                                    " bytes of memory, over the limit of " +
                                    std::to_string(limits_.max_memory));
  }
  return static_cast<int>(std::min<std::uint64_t>(useful_threads(requested, frame().pixels()),
                                                  (limits_.max_memory - shared) / for_a_thread));
}

void CoefficientReader::start(BlockReader::Task task, UnseenDetail unseen, ByteSpan whole_file) {
  task.keep_all = task.keep_all || !has_one_scan();
  unseen_ = unseen;
  relay_ = {};
  task.is_done_elsewhere = !whole_file.empty() && relay_.plan(whole_file, frame(), limits_, unseen,
                                                              blocks_.coefficients());
  phase_ = task.is_done_elsewhere ? Phase::in_relay : Phase::before_first_scan;
  for (auto& component : bits_to_come_) component.fill(kNotBegun);
  share_before_scan_ = share_after_scan_ = 0;
  blocks_.start(frame(), task);
}

CoefficientReader::Advance CoefficientReader::advance(ThreadPool& pool) {
  if (phase_ == Phase::in_relay) {
    advance_relay(pool);
    return Advance::working;
  }
  if (phase_ == Phase::before_first_scan) {
    if (!input_.has(1)) return Advance::needs_input;
    if (input_.ahead().empty())
      fail(ErrorCode::truncated, "the file is cut off before its first scan");
    begin_scan(pool);  // if even this cannot start, there is no picture
  } else if (phase_ == Phase::between_scans) {
    const Search search = next_scan();
    if (search == Search::needs_input) return Advance::needs_input;
    phase_ = Phase::finished;
    try {
      if (search == Search::found) begin_scan(pool);
    } catch (const Failure& failure) {
      diagnostics_.damage(damage_code(failure), failure.what(), 0);
    }
  }
  return phase_ == Phase::finished ? Advance::finished : advance_scan(pool);
}

// Either way, the headers are then read from the first scan on.
void CoefficientReader::advance_relay(ThreadPool& pool) {
  const ScanRelay::Advance advance = relay_.advance(pool);
  if (advance == ScanRelay::Advance::working) return;
  phase_ = Phase::before_first_scan;
  if (advance == ScanRelay::Advance::finished) return;
  relay_.release();
  BlockReader::Task task = blocks_.task();
  task.is_done_elsewhere = false;
  blocks_.start(frame(), task);
}

void CoefficientReader::begin_scan(const ThreadPool& pool) {
  note_scan();
  const ScanCodes codes = markers_.codes();
  if (blocks_.task().is_done_elsewhere || unseen_.hides(markers_.scan())) {
    markers_.skip_scan();
    phase_ = Phase::in_skipped_scan;
  } else {
    blocks_.begin_scan(markers_.scan(), codes, pool.size());
    phase_ = Phase::in_scan;
  }
}

CoefficientReader::Advance CoefficientReader::advance_scan(ThreadPool& pool) {
  const BlockReader::Advance advance =
      phase_ == Phase::in_skipped_scan ? BlockReader::Advance::end_of_scan : blocks_.advance(pool);
  if (advance == BlockReader::Advance::needs_input) return Advance::needs_input;
  if (advance == BlockReader::Advance::working) return Advance::working;
  share_before_scan_ = share_after_scan_;
  // What follows the only scan is read just to hear of anything odd, and only if the scan was.
  phase_ = keeps_all() || blocks_.task().strips == frame().strips ? Phase::between_scans
                                                                  : Phase::finished;
  return keeps_all() ? Advance::end_of_scan : Advance::working;
}

int CoefficientReader::strips_ready() const {
  if (phase_ == Phase::finished) return blocks_.task().strips;
  return keeps_all() || phase_ == Phase::before_first_scan ? 0 : blocks_.strips_ready();
}

double CoefficientReader::progress() const {
  constexpr double kShareOfScans = 0.9;  // the rest is making pixels of kept coefficients
  if (!keeps_all()) return static_cast<double>(strips_ready()) / blocks_.task().strips;
  const bool counts_rows = phase_ == Phase::in_scan && frame().process != Process::progressive;
  const double of_scan =
      counts_rows ? static_cast<double>(blocks_.finished_rows()) / blocks_.source().layout.rows : 0;
  const double share = share_before_scan_ + of_scan * (share_after_scan_ - share_before_scan_);
  return kShareOfScans * std::max(std::min(share, share_after_scan_), relay_.progress());
}

void CoefficientReader::note_scan() {
  const Scan& scan = markers_.scan();
  for (const Scan::Member& member : scan.members) {
    const auto band =
        std::span(bits_to_come_[member.component]).subspan(scan.first, scan.last + 1 - scan.first);
    std::uint8_t least = kNotBegun;
    std::uint8_t most = 0;
    for (std::uint8_t& to_come : band) {
      least = std::min(least, to_come);
      most = std::max(most, to_come);
      to_come = static_cast<std::uint8_t>(scan.low_bit);
    }
    const int expected = scan.refines() ? scan.previous_bit : kNotBegun;
    if (most > expected)
      diagnostics_.damage(WarningCode::missing_scan, "a scan of the progression is missing", 0);
    if (least < expected)
      diagnostics_.warn(WarningCode::odd_progression,
                        "the scans of the progression are out of order");
  }
  share_after_scan_ = std::max(share_after_scan_, share_received());
}

// 1 when every bit of every coefficient has had its scan.
double CoefficientReader::share_received() const {
  constexpr int kUsualBits = 3;  // a coefficient that lacks so many counts as not begun
  int to_come = 0;
  for (int c = 0; c < frame().component_count(); ++c) {
    for (const int bits : bits_to_come_[c]) to_come += std::min(bits, kUsualBits);
  }
  return 1 - to_come / (double{kUsualBits} * dct::kBlockSize * frame().component_count());
}

// What is wrong after the last scan that the picture needs is only a warning.
Search CoefficientReader::next_scan() {
  const auto begun = [&](int component) { return bits_to_come_[component][0] != kNotBegun; };
  try {
    for (Search search; (search = markers_.next_scan()) != Search::no_more;) {
      if (search == Search::needs_input || frame().process == Process::progressive ||
          std::ranges::none_of(markers_.scan().members, begun, &Scan::Member::component)) {
        return search;
      }
      diagnostics_.warn(WarningCode::odd_progression, "a scan that repeats a component is ignored");
      markers_.skip_scan();
    }
  } catch (const Failure& failure) {
    if (!is_damage(failure)) throw;
    share_received() == 1 ? diagnostics_.warn(WarningCode::junk,
                                              std::string("after the last scan: ") + failure.what())
                          : diagnostics_.damage(damage_code(failure), failure.what(), 0);
    return Search::no_more;
  }
  judge_end();
  return Search::no_more;
}

void CoefficientReader::judge_end() {
  const bool whole = share_received() == 1;
  if (!markers_.found_end_marker()) {
    if (!whole)
      diagnostics_.damage(WarningCode::cut_off, "the file is cut off before its last scan", 0);
    if (whole && unseen_.hides(markers_.scan()))  // unread, it may lack more than the marker
      diagnostics_.damage(WarningCode::cut_off, kCutOffInScan,
                          frame().height + frame().mcu_height());
    if (!diagnostics_.damaged())
      diagnostics_.warn(WarningCode::no_end_marker, "the end-of-image marker is missing");
  }
  for (int c = 0; c < frame().component_count() && markers_.found_end_marker(); ++c) {
    if (bits_to_come_[c][0] == kNotBegun)
      diagnostics_.damage(WarningCode::missing_scan, "a component has no scan", 0);
  }
  if (!whole && !diagnostics_.damaged()) {
    diagnostics_.warn(WarningCode::odd_progression, "the scans leave out some fine detail");
  }
}

}  // namespace huffjpeg
