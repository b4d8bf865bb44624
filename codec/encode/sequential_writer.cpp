#include "codec/encode/sequential_writer.h"

#include <algorithm>
#include <utility>

namespace huffjpeg {
namespace {

// Enough for the threads to share evenly, and few enough for the symbols to stay in cache.
int rows_in_batch(const ScanLayout& layout, int threads) {
  constexpr int kBlocksForAThread = 6144;
  const int each = threads == 1 ? 1 : std::max(1, kBlocksForAThread / layout.blocks_in_row());
  return std::min(each * threads, layout.rows);
}

SymbolCounts sum(const std::vector<SymbolCounts>& parts) {
  SymbolCounts total{};
  for (const SymbolCounts& part : parts)
    std::ranges::transform(total, part, total.begin(), std::plus{});
  return total;
}

}  // namespace

std::vector<Scan> whole_scans(const Frame& frame, int restart_interval) {
  const bool has_chroma =
      frame.color_space == ColorSpace::ycbcr || frame.color_space == ColorSpace::ycck;
  int blocks_in_mcu = 0;
  for (const Component& c : frame.components) blocks_in_mcu += c.horizontal * c.vertical;

  std::vector<Scan> scans;
  for (int c = 0; c < frame.component_count(); ++c) {
    if (c == 0 || blocks_in_mcu > kMaxBlocksInMcu) {
      scans.push_back({.restart_interval = restart_interval});
    }
    const int slot = has_chroma && (c == 1 || c == 2) ? 1 : 0;
    scans.back().members.push_back({c, slot, slot});
  }
  return scans;
}

SequentialWriter::SequentialWriter(const Frame& frame, const Scan& scan, StripSource source,
                                   ThreadPool& pool, BeforeBatch before_batch)
    : frame_(frame),
      scan_(scan),
      layout_(frame, scan),
      source_(std::move(source)),
      pool_(pool),
      before_batch_(std::move(before_batch)),
      batch_rows_(rows_in_batch(layout_, pool.size())),
      workspaces_(pool.size()),
      coded_(batch_rows_) {}

void SequentialWriter::form_row(int row, int thread, RowSymbols& out) {
  Workspace& workspace = workspaces_[thread];
  workspace.blocks.grow(frame_.strip_blocks);
  const dct::Block* strip = source_(layout_.strip_of(row), workspace.blocks.data(), thread);
  form_sequential_symbols({scan_, layout_, row, layout_.origin(strip, row), workspace.lists}, out);
}

void SequentialWriter::form_batch(int first, int count, RowSymbols* rows) {
  if (before_batch_)
    before_batch_(layout_.strip_of(first), layout_.strip_of(first + count - 1) + 1);
  pool_.run(count, [&](int i, int thread) { form_row(first + i, thread, rows[i]); });
  for (int i = 0; i < count; ++i) rows[i].link(scan_, predictors_);
}

void SequentialWriter::write_batch(const RowSymbols* rows, int count, const CodeBook& book,
                                   ScanWriter& writer) {
  pool_.run(count, [&](int i, int) { code_piece(rows[i], book, coded_[i]); });
  for (int i = 0; i < count; ++i) writer.append(coded_[i]);
}

void SequentialWriter::write_in_one_pass(const CodeBook& book, Bytes& out) {
  write_scan_header(frame_, scan_, book.tables(), out);
  ScanWriter writer(out);
  rows_.resize(batch_rows_);
  for (int first = 0; first < layout_.rows; first += batch_rows_) {
    const int count = std::min(batch_rows_, layout_.rows - first);
    form_batch(first, count, rows_.data());
    write_batch(rows_.data(), count, book, writer);
  }
  writer.finish();
}

SymbolCounts SequentialWriter::estimate_counts(int spacing) {
  rows_.resize(pool_.size());
  std::vector<SymbolCounts> counts(pool_.size());
  pool_.run(divide_up(layout_.rows, spacing), [&](int i, int thread) {
    form_row(i * spacing, thread, rows_[thread]);
    count_symbols(rows_[thread], counts[thread]);
  });
  SymbolCounts total = sum(counts);
  const CodeBook every_symbol = CodeBook::standard(scan_);
  for (int symbol = 0; symbol < kRawSymbols; ++symbol) {
    total[symbol] = total[symbol] * spacing + (every_symbol[symbol].length != 0 ? 1 : 0);
  }
  return total;
}

SymbolCounts SequentialWriter::form_all() {
  rows_.resize(layout_.rows);
  std::vector<SymbolCounts> counts(pool_.size());
  for (int first = 0; first < layout_.rows; first += batch_rows_) {
    const int count = std::min(batch_rows_, layout_.rows - first);
    form_batch(first, count, &rows_[first]);
    pool_.run(count, [&](int i, int thread) { count_symbols(rows_[first + i], counts[thread]); });
  }
  return sum(counts);
}

void SequentialWriter::write_formed(const CodeBook& book, Bytes& out) {
  write_scan_header(frame_, scan_, book.tables(), out);
  ScanWriter writer(out);
  for (int first = 0; first < layout_.rows; first += batch_rows_) {
    write_batch(&rows_[first], std::min(batch_rows_, layout_.rows - first), book, writer);
  }
  writer.finish();
}

}  // namespace huffjpeg
