#include "codec/encode/progressive_writer.h"

#include <algorithm>

#include "codec/entropy/write/progressive_symbols.h"

namespace huffjpeg {

void ProgressiveScan::form(const Frame& frame, const Scan& scan, StripSource strips,
                           bool is_estimate) {
  constexpr int kBlocksInEstimate = 8192;
  constexpr int kRowsInEstimate = 12;
  layout.set(frame, scan);
  const int rows = std::max(kRowsInEstimate, kBlocksInEstimate / layout.blocks_in_row());
  const int spacing = is_estimate ? std::max(layout.rows / rows, 1) : 1;
  form_progressive_symbols(scan, layout, strips, spacing, symbols);
  counts.fill(0);
  count_symbols(symbols, counts);
  for (std::uint64_t& count : counts) count *= spacing;
}

void ProgressiveScan::write(const Frame& frame, const Scan& scan, Bytes& out) {
  write_scan_header(frame, scan, book.tables(), out);
  code_piece(symbols, book, coded);
  writer.start();
  writer.append(coded, out);
  writer.finish(out);
}

Script ProgressiveWriter::search(const Frame& frame, const Coefficients& coefficients,
                                 int restart_interval, ProgressRange progress) {
  const auto bytes_of = [&](const Scan& scan, int thread) -> std::uint64_t {
    if (thread == 0) progress.report(0);  // only so that the caller can cancel
    ProgressiveScan& own = workspaces_[thread];
    own.form(frame, scan, coefficients, /*is_estimate=*/true);
    own.book.use_optimal(scan, own.counts);
    const std::size_t header = 8 + 2 * scan.members.size();
    const std::uint64_t mcus = std::uint64_t{1} * own.layout.rows * own.layout.mcus_in_row;
    const std::uint64_t restarts = restart_interval == 0 ? 0 : (mcus - 1) / restart_interval;
    return header + own.book.cost_in_bytes(own.counts) + 2 * restarts;
  };
  return search_script(frame, restart_interval, bytes_of, pool_);
}

void ProgressiveWriter::price(const Frame& frame, const Coefficients& coefficients,
                              int restart_interval, ProgressRange progress,
                              std::span<perceptual::ScanPrices> prices) {
  workspaces_.resize(pool_.size());
  for (perceptual::ScanPrices& of_component : prices) of_component.clear();
  ProgressiveScan& own = workspaces_[0];
  for (const Scan& scan : search(frame, coefficients, restart_interval, progress)) {
    if (scan.first == 0) continue;
    own.form(frame, scan, coefficients, /*is_estimate=*/true);
    own.book.use_optimal(scan, own.counts);
    prices[scan.members[0].component].push_back({scan, own.book, own.counts});
  }
}

void ProgressiveWriter::write(const Frame& frame, const Coefficients& coefficients,
                              int restart_interval, bool searches, ProgressRange progress,
                              Bytes& out) {
  workspaces_.resize(pool_.size());
  const Script script = searches ? search(frame, coefficients, restart_interval, progress)
                                 : usual_script(frame, restart_interval);
  scans_.resize(script.size());
  int begun = 0;  // by the calling thread, which alone may report
  pool_.run(static_cast<int>(script.size()), [&](int i, int thread) {
    if (thread == 0) progress.report(begun++, static_cast<double>(script.size()));
    ProgressiveScan& own = workspaces_[thread];
    own.form(frame, script[i], coefficients);
    scans_[i].clear();
    own.book.use_optimal(script[i], own.counts);
    own.write(frame, script[i], scans_[i]);
  });
  for (const Bytes& scan : scans_.items()) append(out, scan);
  level_workspaces();
}

// Which thread gets which scan is chance. So that the next image allocates nothing either way, each
// workspace gets the room that any has needed. Pages that are never written cost nothing.
void ProgressiveWriter::level_workspaces() {
  if (workspaces_.size() == 1) return;
  const auto level = [&](const auto& part_of) {
    std::size_t most = 0;
    for (ProgressiveScan& own : workspaces_.items()) most = std::max(most, part_of(own).capacity());
    for (ProgressiveScan& own : workspaces_.items()) part_of(own).reserve(most);
  };
  level([](ProgressiveScan & own) -> auto& { return own.layout.offsets; });
  level([](ProgressiveScan & own) -> auto& { return own.symbols.symbols; });
  level([](ProgressiveScan & own) -> auto& { return own.symbols.bits; });
  level([](ProgressiveScan & own) -> auto& { return own.symbols.restarts; });
  level([](ProgressiveScan & own) -> auto& { return own.coded.bytes; });
  level([](ProgressiveScan & own) -> auto& { return own.coded.stretch_bits; });
  for (ProgressiveScan& own : workspaces_.items()) own.book.reserve();
}

}  // namespace huffjpeg
