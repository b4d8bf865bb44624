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
  fail(ErrorCode::over_limit,
       "the image is " + size_text(frame().width, frame().height) + ", over the limit of " +
           std::to_string(most) + " pixels",
       most == limits_.max_pixels ? Remedy::max_pixels : Remedy::none);
}

int CoefficientReader::plan_threads(int requested, std::uint64_t other_bytes) {
  // A thread has a few strips, as blocks, samples and pixels, and the tokens of its batch. No
  // image has more tokens than coefficients.
  constexpr std::uint64_t kMostTokenBytes = 4 << 20;
  const std::uint64_t for_a_thread =
      4 * sizeof(dct::Block) * frame().strip_blocks +
      std::min<std::uint64_t>(kMostTokenBytes, 4 * sizeof(dct::Block) * frame().blocks());
  markers_.memory().count(other_bytes + (has_one_scan() ? 0 : coefficient_bytes()) + for_a_thread);
  return static_cast<int>(std::min<std::uint64_t>(useful_threads(requested, frame().pixels()),
                                                  1 + markers_.memory().spare() / for_a_thread));
}

void CoefficientReader::start(BlockTask task, UnseenDetail unseen, ByteSpan whole_file) {
  task.keep_all = task.keep_all || !has_one_scan();
  blocks_.start(frame(), task);
  unseen_ = unseen;
  relay_ = {};
  relay_has_finished_ = false;
  const bool relays =
      !whole_file.empty() && relay_.plan(whole_file, frame(), limits_, unseen, blocks_.store());
  place_ = relays ? Place::in_relay : Place::before_first_scan;
  progression_ = Progression(frame().component_count());
  overlaps_ = 0;
  share_before_scan_ = share_after_scan_ = 0;
}

Advance CoefficientReader::advance(ThreadPool& pool) {
  if (place_ == Place::in_relay) {
    advance_relay(pool);
    return Advance::working;
  }
  if (place_ == Place::before_first_scan) {
    if (!input_.has(1)) return Advance::needs_input;
    if (input_.ahead().empty())
      fail(ErrorCode::truncated, "the file is cut off before its first scan");
    begin_scan(pool);  // if even this cannot start, there is no picture
  } else if (place_ == Place::between_scans) {
    const Search search = next_scan();
    if (search == Search::needs_input) return Advance::needs_input;
    place_ = Place::finished;
    try {
      if (search == Search::found) begin_scan(pool);
    } catch (const Failure& failure) {
      diagnostics_.damage(damage_code(failure), failure.what(), 0);
    }
  }
  return place_ == Place::finished ? Advance::finished : advance_scan(pool);
}

// Either way, the headers are then read from the first scan on.
void CoefficientReader::advance_relay(ThreadPool& pool) {
  const ScanRelay::Race race = relay_.advance(pool);
  if (race == ScanRelay::Race::running) return;
  place_ = Place::before_first_scan;
  relay_has_finished_ = race == ScanRelay::Race::finished;
  relay_.release();
  if (!relay_has_finished_) blocks_.store().prepare(frame(), frame().strips);
}

void CoefficientReader::begin_scan(const ThreadPool& pool) {
  note_scan();
  const ScanCodes codes = markers_.codes();
  if (relay_has_finished_ || unseen_.hides(markers_.scan())) {
    markers_.skip_scan();
    place_ = Place::in_skipped_scan;
  } else {
    blocks_.begin_scan(markers_.scan(), codes, pool.size());
    place_ = Place::in_scan;
  }
}

Advance CoefficientReader::advance_scan(ThreadPool& pool) {
  const Advance advance =
      place_ == Place::in_skipped_scan ? Advance::end_of_scan : blocks_.advance(pool);
  if (advance != Advance::end_of_scan) return advance;
  share_before_scan_ = share_after_scan_;
  // What follows the only scan is read just to hear of anything odd, and only if the scan was.
  place_ = keeps_all() || blocks_.task().strips == frame().strips ? Place::between_scans
                                                                  : Place::finished;
  return keeps_all() ? Advance::end_of_scan : Advance::working;
}

int CoefficientReader::strips_ready() const {
  if (place_ == Place::finished) return blocks_.task().strips;
  return keeps_all() || place_ == Place::before_first_scan ? 0 : blocks_.strips_ready();
}

double CoefficientReader::progress() const {
  constexpr double kShareOfScans = 0.9;  // the rest is making pixels of kept coefficients
  if (!keeps_all()) return static_cast<double>(strips_ready()) / blocks_.task().strips;
  const bool counts_rows = place_ == Place::in_scan;
  const double of_scan =
      counts_rows ? static_cast<double>(blocks_.finished_rows()) / blocks_.source().layout.rows : 0;
  const double share = share_before_scan_ + of_scan * (share_after_scan_ - share_before_scan_);
  return kShareOfScans * std::max(std::min(share, share_after_scan_), relay_.progress());
}

void CoefficientReader::note_scan() {
  const Progression::Fit fit = progression_.fit_of(markers_.scan());
  if (fit.skips)
    diagnostics_.damage(WarningCode::missing_scan, "a scan of the progression is missing", 0);
  if (fit.repeats) {
    diagnostics_.warn(WarningCode::odd_progression,
                      "the scans of the progression are out of order");
  }
  progression_.add(markers_.scan());
  share_after_scan_ = progression_.share_received();
}

// A scan of a few bytes can take as long as a whole picture. With these rules, no file makes the
// decoder go through one bit of a coefficient more than a few times.
bool CoefficientReader::is_worth_decoding(const Scan& scan) {
  constexpr int kMostOverlaps = 4;
  const Progression::Fit fit = progression_.fit_of(scan);
  if (!fit.repeats) return true;
  if (frame().process != Process::progressive) {
    diagnostics_.warn(WarningCode::odd_progression, "a scan that repeats a component is ignored");
  } else if (!fit.adds) {
    diagnostics_.warn(WarningCode::odd_progression, "a scan that adds nothing is ignored");
  } else if (++overlaps_ > kMostOverlaps) {
    diagnostics_.damage(WarningCode::missing_scan, "too many scans repeat parts of others", 0);
  } else {
    return true;
  }
  return false;
}

// What is wrong after the last scan that the picture needs is only a warning.
Search CoefficientReader::next_scan() {
  try {
    for (Search search; (search = markers_.next_scan()) != Search::no_more; markers_.skip_scan()) {
      if (search == Search::needs_input || is_worth_decoding(markers_.scan())) return search;
    }
  } catch (const Failure& failure) {
    if (!is_damage(failure)) throw;
    progression_.is_whole()
        ? diagnostics_.warn(WarningCode::junk,
                            std::string("after the last scan: ") + failure.what())
        : diagnostics_.damage(damage_code(failure), failure.what(), 0);
    return Search::no_more;
  }
  judge_end();
  return Search::no_more;
}

void CoefficientReader::judge_end() {
  const bool whole = progression_.is_whole();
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
    if (!progression_.has_begun(c))
      diagnostics_.damage(WarningCode::missing_scan, "a component has no scan", 0);
  }
  if (!whole && !diagnostics_.damaged()) {
    diagnostics_.warn(WarningCode::odd_progression, "the scans leave out some fine detail");
  }
}

}  // namespace huffjpeg
