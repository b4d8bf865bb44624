#include "codec/decode/coefficient_reader.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "codec/entropy/read/progressive_decoder.h"
#include "codec/entropy/read/sequential_decoder.h"

namespace huffjpeg {

CoefficientReader::CoefficientReader(Input& input, Diagnostics& diagnostics, const Limits& limits,
                                     MarkerReader::Observer observer)
    : input_(input),
      diagnostics_(diagnostics),
      limits_(limits),
      markers_(input, diagnostics, limits, std::move(observer)) {
  if (frame().pixels() > limits.max_pixels) {
    fail(ErrorCode::over_limit, "the image is " + size_text(frame().width, frame().height) +
                                    ", over the limit of " + std::to_string(limits.max_pixels) +
                                    " pixels");
  }
  if (input.peek(1).empty())
    fail(ErrorCode::truncated, "the file is cut off before its first scan");
  for (auto& component : bits_to_come_) component.fill(kNotBegun);
}

bool CoefficientReader::has_one_scan() const {
  return frame().process != Process::progressive &&
         markers_.scan().members.size() == frame().components.size();
}

int CoefficientReader::plan_threads(int requested, std::uint64_t other_bytes) const {
  // A thread has a few strips, as blocks, samples and pixels, and the tokens of its window. No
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

void CoefficientReader::read_strips(int wanted, ThreadPool& pool, ProgressRange progress,
                                    const StripSink& sink) {
  if (has_one_scan()) {
    stream_only_scan(wanted, pool, progress, sink);
  } else {
    const Coefficients coefficients = read_all(pool, progress.part(0, 0.9));
    sink(0, wanted, stored_strips(coefficients));
  }
}

void CoefficientReader::stream_only_scan(int wanted, ThreadPool& pool, ProgressRange progress,
                                         const StripSink& sink) {
  note_scan();
  SequentialDecoder decoder(input_, markers_, diagnostics_, pool);
  decoder.stop_after(wanted);

  // A window ends in the middle of a strip. That strip is kept as blocks, for the next to finish.
  const std::size_t strip_blocks = frame().strip_blocks;
  Buffer<dct::Block> unfinished;
  int first = 0;
  const StripSource source = [&](int strip, dct::Block* blocks, int thread) {
    // The caller's thread has the nearest data, and so time to spare.
    if (strip == first && thread == 0 && pool.size() > 1) decoder.read_ahead();
    if (strip == first && unfinished.size() != 0) {
      blocks = unfinished.data();
    } else {
      std::memset(static_cast<void*>(blocks), 0, strip_blocks * sizeof(dct::Block));
    }
    decoder.scatter(strip, blocks);
    return blocks;
  };
  while (decoder.advance()) {
    const int end = decoder.finished_rows();
    if (end > first) sink(first, end, source);
    if (end < wanted) {
      const bool fresh = end > first || unfinished.size() == 0;
      unfinished.grow(strip_blocks);
      if (fresh) unfinished.zero();
      decoder.scatter(end, unfinished.data());
      progress.report(end, wanted);
    }
    first = end;
  }
  if (wanted == frame().strips) next_scan();  // to hear of anything odd after the scan
}

Coefficients CoefficientReader::read_all(ThreadPool& pool, ProgressRange progress,
                                         const std::function<void(std::size_t)>& after_scan) {
  Coefficients coefficients(frame());
  coefficients.zero();
  std::optional<ProgressiveDecoder> progressive;
  if (frame().process == Process::progressive) progressive.emplace(frame(), coefficients);

  double done = 0;
  const auto read_scan = [&] {
    note_scan();
    const double before = std::exchange(done, std::max(done, share_received()));
    const std::size_t bytes =
        progressive ? progressive->decode_scan(input_, markers_, diagnostics_, uses_)
                    : read_sequential_scan(coefficients, pool, progress.part(before, done));
    if (after_scan) after_scan(bytes);
    progress.report(done);
  };
  read_scan();  // if even this cannot start, there is no picture
  while (next_scan()) {
    try {
      read_scan();
    } catch (const Failure& failure) {
      if (!is_damage(failure)) throw;
      diagnostics_.lose_scan(failure);
      break;
    }
  }
  return coefficients;
}

std::size_t CoefficientReader::read_sequential_scan(Coefficients& coefficients, ThreadPool& pool,
                                                    ProgressRange progress) {
  SequentialDecoder decoder(input_, markers_, diagnostics_, pool);
  const ScanLayout& layout = decoder.layout();
  for (int first = 0; decoder.advance(); first = decoder.finished_rows()) {
    pool.run(std::min(decoder.finished_rows() + 1, layout.rows) - first, [&](int i, int) {
      const int row = first + i;
      decoder.scatter(row, layout.origin(coefficients.strip(layout.strip_of(row)), row));
    });
    if (uses_ != nullptr) decoder.count_symbols(uses_);
    progress.report(decoder.finished_rows(), layout.rows);
  }
  return decoder.bytes_used();
}

void CoefficientReader::note_scan() {
  const Scan& scan = markers_.scan();
  for (const Scan::Member& member : scan.members) {
    for (int k = scan.first; k <= scan.last; ++k) {
      int& to_come = bits_to_come_[member.component][k];
      if (scan.refines() && to_come > scan.previous_bit) {
        diagnostics_.damage(WarningCode::missing_scan, "a scan of the progression is missing", 0);
      } else if (to_come != (scan.refines() ? scan.previous_bit : kNotBegun)) {
        diagnostics_.warn(WarningCode::odd_progression,
                          "the scans of the progression are out of order");
      }
      to_come = scan.low_bit;
    }
  }
}

// 1 when every bit of every coefficient has had its scan.
double CoefficientReader::share_received() const {
  int to_come = 0;
  for (int c = 0; c < frame().component_count(); ++c) {
    for (const int bits : bits_to_come_[c]) to_come += std::min(bits, 3);
  }
  return 1 - to_come / (3.0 * dct::kBlockSize * frame().component_count());
}

// What is wrong after the last scan that the picture needs is only a warning.
bool CoefficientReader::next_scan() {
  const bool whole = share_received() == 1;
  const auto begun = [&](int component) { return bits_to_come_[component][0] != kNotBegun; };
  try {
    while (markers_.next_scan()) {
      const auto& members = markers_.scan().members;
      if (frame().process == Process::progressive ||
          std::ranges::none_of(members, begun, &Scan::Member::component)) {
        return true;
      }
      diagnostics_.warn(WarningCode::odd_progression, "a scan that repeats a component is ignored");
      skip_to_marker(input_);
    }
  } catch (const Failure& failure) {
    if (!is_damage(failure)) throw;
    whole ? diagnostics_.warn(WarningCode::junk,
                              std::string("after the last scan: ") + failure.what())
          : diagnostics_.lose_scan(failure);
    return false;
  }

  if (!markers_.found_end_marker()) {
    if (!whole)
      diagnostics_.damage(WarningCode::cut_off, "the file is cut off before its last scan", 0);
    if (!diagnostics_.damaged())
      diagnostics_.warn(WarningCode::no_end_marker, "the end-of-image marker is missing");
  }
  for (int c = 0; c < frame().component_count() && markers_.found_end_marker(); ++c) {
    if (!begun(c)) diagnostics_.damage(WarningCode::missing_scan, "a component has no scan", 0);
  }
  if (!whole && !diagnostics_.damaged())
    diagnostics_.warn(WarningCode::odd_progression, "the scans leave out some fine detail");
  return false;
}

}  // namespace huffjpeg
