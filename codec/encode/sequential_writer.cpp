#include "codec/encode/sequential_writer.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace huffjpeg {

void SequentialWriter::prepare(const Frame& frame, const Scan& scan) {
  constexpr int kBlocksForAThread = 6144;
  frame_ = &frame;
  scan_ = scan;
  layout_.set(frame, scan);
  const int threads = pool_.size();
  const int each = threads == 1 ? 1 : std::max(1, kBlocksForAThread / layout_.blocks_in_row());
  batch_rows_ = std::min(each * threads, layout_.rows);
  next_row_ = spacing_ = 0;
  predictors_ = {};
  workspaces_.resize(threads);
  for (Workspace& workspace : workspaces_.items()) {
    workspace.blocks.grow(frame.strip_blocks);
    workspace.lists.prepare(layout_);
  }
}

void SequentialWriter::form_row(int row, StripSource source, int thread, RowSymbols& out) {
  Workspace& workspace = workspaces_[thread];
  const dct::Block* strip = source(layout_.strip_of(row), workspace.blocks.data(), thread);
  form_sequential_symbols({scan_, layout_, row, layout_.origin(strip, row), workspace.lists}, out);
}

void SequentialWriter::form_batch(int count, StripSource source, RowSymbols* rows) {
  pool_.run(count, [&](int i, int thread) {
    const int row = next_row_ + i;
    if (spacing_ == 0 || row % spacing_ != spacing_ / 2)
      return form_row(row, source, thread, rows[i]);
    std::swap(rows[i], samples_[row / spacing_]);
  });
  for (int i = 0; i < count; ++i) rows[i].link(scan_, predictors_);
  next_row_ += count;
}

void SequentialWriter::write_batch(const RowSymbols* rows, int count, const CodeBook& book,
                                   Bytes& out) {
  writer_.write(
      count, [&](int i, int) -> const Symbols& { return rows[i]; }, book, pool_, out);
}

void SequentialWriter::write_header(std::span<const TableDefinition> tables, Bytes& out) {
  write_scan_header(*frame_, scan_, tables, out);
  writer_.start();
}

void SequentialWriter::write_rows(int end, StripSource source, const CodeBook& book,
                                  ProgressRange progress, Bytes& out) {
  rows_.resize(batch_rows_);
  while (next_row_ < end) {
    progress.report(next_row_, layout_.rows);
    const int count = std::min(batch_rows_, end - next_row_);
    form_batch(count, source, &rows_[0]);
    write_batch(&rows_[0], count, book, out);
  }
}

SymbolCounts& SequentialWriter::sum_counts() {
  for (const SymbolCounts& part : std::span(counts_).subspan(1)) {
    std::ranges::transform(counts_[0], part, counts_[0].begin(), std::plus{});
  }
  return counts_[0];
}

const SymbolCounts& SequentialWriter::estimate_counts(int spacing, StripSource source) {
  // An odd spacing is less likely to fall in step with a pattern.
  spacing_ = std::min(spacing | 1, layout_.rows);
  const int samples = divide_up(layout_.rows - spacing_ / 2, spacing_);
  samples_.resize(samples);
  counts_.assign(pool_.size(), {});
  pool_.run(samples, [&](int i, int thread) {
    form_row(i * spacing_ + spacing_ / 2, source, thread, samples_[i]);
    count_symbols(samples_[i], counts_[thread]);
  });
  SymbolCounts& total = sum_counts();
  for (int symbol = 0; symbol < kSymbolCount; ++symbol) {
    const bool is_possible =
        symbol < kRawSymbols && is_sequential_symbol(symbol, frame_->precision);
    total[symbol] = total[symbol] * layout_.rows / samples + (is_possible ? 1 : 0);
  }
  return total;
}

const SymbolCounts& SequentialWriter::form_all(StripSource source, ProgressRange progress) {
  rows_.resize(layout_.rows);
  counts_.assign(pool_.size(), {});
  while (next_row_ < layout_.rows) {
    progress.report(next_row_, layout_.rows);
    RowSymbols* rows = &rows_[next_row_];
    const int count = std::min(batch_rows_, layout_.rows - next_row_);
    form_batch(count, source, rows);
    pool_.run(count, [&](int i, int thread) { count_symbols(rows[i], counts_[thread]); });
  }
  return sum_counts();
}

void SequentialWriter::write_formed(const CodeBook& book, Bytes& out) {
  write_header(book.tables(), out);
  for (int first = 0; first < layout_.rows; first += batch_rows_) {
    write_batch(&rows_[first], std::min(batch_rows_, layout_.rows - first), book, out);
  }
  finish(out);
}

}  // namespace huffjpeg
