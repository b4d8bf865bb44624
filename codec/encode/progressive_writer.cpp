#include "codec/encode/progressive_writer.h"

#include "codec/entropy/write/progressive_symbols.h"

namespace huffjpeg {

void ProgressiveWriter::Workspace::form(const Frame& frame, const Scan& scan,
                                        const Coefficients& coefficients) {
  layout.set(frame, scan);
  form_progressive_symbols(scan, layout, coefficients, symbols);
  counts.fill(0);
  count_symbols(symbols, counts);
  book.use_optimal(counts);
}

void ProgressiveWriter::write(const Frame& frame, const Coefficients& coefficients,
                              int restart_interval, bool search, Bytes& out) {
  workspaces_.resize(pool_.size());
  const auto price = [&](const Scan& scan, int thread) -> std::uint64_t {
    Workspace& own = workspaces_[thread];
    own.form(frame, scan, coefficients);
    const std::size_t header = 8 + 2 * scan.members.size();
    return header + own.book.cost_in_bytes(own.counts) + 2 * own.symbols.restarts.size();
  };
  const Script script = search ? search_script(frame, restart_interval, price, pool_)
                               : usual_script(frame, restart_interval);

  scans_.resize(script.size());
  pool_.run(static_cast<int>(script.size()), [&](int i, int thread) {
    Workspace& own = workspaces_[thread];
    own.form(frame, script[i], coefficients);
    scans_[i].clear();
    write_scan_header(frame, script[i], own.book.tables(), scans_[i]);
    code_piece(own.symbols, own.book, own.coded);
    own.writer.start();
    own.writer.append(own.coded, scans_[i]);
    own.writer.finish(scans_[i]);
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
    for (Workspace& own : workspaces_.items()) most = std::max(most, part_of(own).capacity());
    for (Workspace& own : workspaces_.items()) part_of(own).reserve(most);
  };
  level([](Workspace & own) -> auto& { return own.layout.offsets; });
  level([](Workspace & own) -> auto& { return own.symbols.symbols; });
  level([](Workspace & own) -> auto& { return own.symbols.bits; });
  level([](Workspace & own) -> auto& { return own.symbols.restarts; });
  level([](Workspace & own) -> auto& { return own.coded.bytes; });
  level([](Workspace & own) -> auto& { return own.coded.stretch_bits; });
  for (Workspace& own : workspaces_.items()) own.book.reserve();
}

}  // namespace huffjpeg
