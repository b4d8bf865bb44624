#include "codec/decode/scan_relay.h"

#include <algorithm>

#include "codec/decode/progression.h"
#include "codec/markers/marker_reader.h"
#include "codec/markers/marker_search.h"

namespace huffjpeg {

bool ScanRelay::plan(ByteSpan file, const Frame& frame, const Limits& limits, UnseenDetail unseen,
                     BlockStore& store) {
  constexpr std::size_t kMostScans = 32;           // each has a buffer of its own
  constexpr std::uint64_t kLeastPixels = 1 << 16;  // fewer stay in the cache anyway
  frame_ = &frame;
  if (frame.process != Process::progressive || frame.coding != Coding::huffman ||
      frame.pixels() < kLeastPixels)
    return false;

  Input input;
  Diagnostics ignored;  // CoefficientReader reads the same headers, and hears the same
  MarkerReader markers(input, ignored, limits);
  Progression progression(frame.component_count());
  input.lend(file);
  try {
    for (; markers.next_scan() == Search::found; markers.skip_scan()) {
      ScanCodes codes = markers.codes();
      if (progression.fit_of(markers.scan()).repeats) return false;
      progression.add(markers.scan());
      if (unseen.hides(markers.scan())) continue;
      if (runners_.size() == kMostScans) return false;
      Runner& runner = *runners_.emplace_back(std::make_unique<Runner>(store));
      for (std::size_t i = 0; i < codes.size(); ++i) {
        for (const huffman::DhtTable** table : {&codes[i].dc, &codes[i].ac}) {
          if (*table != nullptr) *table = &(runner.tables[i] = **table);  // a scan uses one kind
        }
      }
      runner.bytes = find_structural_marker(input.ahead());
      runner.input.lend(input.at_most(runner.bytes + 2));
      input.skip(runner.bytes);
      runner.source.start(frame, markers.scan(), codes);
      runner.decoder.start(nullptr);
    }
  } catch (const Failure&) {
    return false;
  }
  return markers.found_end_marker() && !runners_.empty();
}

// A scan takes time by its bytes, twice as much if it refines, and a little by its blocks.
void ScanRelay::share_among(int threads) {
  const auto cost = [](const Runner& runner) {
    const ScanLayout& layout = runner.source.layout;
    return runner.bytes * (runner.source.scan.refines() ? 2 : 1) +
           layout.offsets.size() * layout.rows / 2;
  };
  std::size_t total = 1;
  for (const auto& runner : runners_) total += cost(*runner);
  std::size_t before = 0;
  for (const auto& runner : runners_) {
    runner->leg = static_cast<int>((before + cost(*runner) / 2) * threads / total);
    before += cost(*runner);
  }
  legs_ = runners_.back()->leg + 1;
}

ScanRelay::Race ScanRelay::advance(ThreadPool& pool) {
  constexpr int kBlocksInBatch = 768;
  if (step_ == 0) share_among(std::min(pool.size(), static_cast<int>(runners_.size())));
  const int strips = std::max(1, kBlocksInBatch / frame_->strip_blocks);
  pool.run(legs_, [&](int leg, int) {
    const int first = (step_ - leg) * strips;
    if (first >= 0 && first < frame_->strips)
      run_leg(leg, std::min(first + strips, frame_->strips));
  });
  if (!std::ranges::all_of(runners_, &Runner::is_sound)) return Race::gave_up;
  const int steps = divide_up(frame_->strips, strips) + legs_ - 1;
  progress_ = static_cast<double>(++step_) / steps;
  return step_ == steps ? Race::finished : Race::running;
}

void ScanRelay::run_leg(int leg, int end_strip) {
  for (const auto& runner : runners_) {
    const ScanLayout& layout = runner->source.layout;
    if (runner->leg == leg)
      runner->decoder.advance(std::min(end_strip * layout.rows_in_strip, layout.rows));
  }
}

bool ScanRelay::Runner::is_sound() const {
  return diagnostics.warnings().empty() && (!decoder.is_finished() || input.offset() == bytes);
}

}  // namespace huffjpeg
