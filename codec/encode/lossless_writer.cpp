#include "codec/encode/lossless_writer.h"

#include <algorithm>
#include <functional>

#include "codec/entropy/prediction.h"
#include "codec/entropy/write/sequential_symbols.h"
#include "codec/support/system.h"

namespace huffjpeg {
namespace {

// Modulo 2^16, and for all but the first pixel. A sample's left neighbor is `pixel` before it.
template <int kPredictor>
void subtract_predictions(const std::uint16_t* line, const std::uint16_t* above, std::size_t pixel,
                          std::size_t count, std::int16_t* HWY_RESTRICT errors) {
  for (std::size_t i = pixel; i < count; ++i) {
    errors[i] = static_cast<std::int16_t>(
        line[i] - sample_of(kPredictor, 0, line[i - pixel], above[i], above[i - pixel]));
  }
}

constexpr std::array kSubtractPredictions{subtract_predictions<1>, subtract_predictions<2>,
                                          subtract_predictions<3>, subtract_predictions<4>,
                                          subtract_predictions<5>, subtract_predictions<6>,
                                          subtract_predictions<7>};

}  // namespace

// H.1.2.1. The first line of an interval has nothing above it, and its first sample nothing at all.
const Symbols& LosslessWriter::form_row(int y, RowOf row_of, Workspace& own) const {
  const std::size_t count = samples_in_row_;
  const std::size_t pixel = scan_.members.size();
  const bool restarts =
      scan_.restart_interval != 0 && y % (scan_.restart_interval / frame_->width) == 0;
  const bool is_first = y == 0 || restarts;
  std::uint16_t* const line = &own.lines[y % 2 * count];
  std::uint16_t* const above = is_first ? line : &own.lines[(y + 1) % 2 * count];
  if (!is_first && own.row != y - 1) row_of(y - 1, above);
  row_of(y, line);
  own.row = y;

  const int middle = 1 << (frame_->precision - scan_.point_transform - 1);
  for (std::size_t i = 0; i < pixel; ++i)
    own.errors[i] = static_cast<std::int16_t>(line[i] - (is_first ? middle : above[i]));
  kSubtractPredictions[is_first ? 0 : scan_.predictor - 1](line, above, pixel, count,
                                                           own.errors.data());

  Symbols& out = own.symbols;
  out.clear();
  lists_to_symbols(own.errors.data(), &positions_[1], count, out);
  if (restarts && y != 0) out.restarts.push_back(0);
  if (frame_->precision >= 15) {  // size 16 has one value, and so no extra bits (table H.2)
    std::uint16_t* const bits = out.bits.data();
    const std::int16_t* const errors = own.errors.data();
    for (std::size_t i = 0; i < count; ++i) bits[i] = errors[i] == INT16_MIN ? 0 : bits[i];
  }
  return out;
}

const SymbolCounts& LosslessWriter::count_rows(int spacing, RowOf row_of, ProgressRange progress) {
  for (Workspace& own : workspaces_.items()) own.counts.fill(0);
  const int rows = divide_up(frame_->height - spacing / 2, spacing);
  for (int first = 0; first < rows; first += rows_in_share_ * pool_.size()) {
    progress.report(first, rows);
    pool_.run(pool_.size(), [&](int share, int thread) {
      Workspace& own = workspaces_[thread];
      const int begin = first + share * rows_in_share_;
      for (int i = begin; i < std::min(begin + rows_in_share_, rows); ++i)
        count_symbols(form_row(spacing / 2 + i * spacing, row_of, own), own.counts);
    });
  }
  SymbolCounts& total = workspaces_[0].counts;
  for (const Workspace& own : workspaces_.items().subspan(1))
    std::ranges::transform(total, own.counts, total.begin(), std::plus{});
  for (std::uint64_t& count : total) count *= spacing;
  return total;
}

// A table for each member, or in a small picture one for all. Returns what the scan then costs.
std::uint64_t LosslessWriter::choose_tables(const SymbolCounts& counts) {
  const auto cost = [&](bool shares) {
    for (std::size_t i = 0; i < scan_.members.size(); ++i)
      scan_.members[i].dc_slot = shares ? 0 : static_cast<int>(i);
    book_.use_optimal(scan_, counts);
    return book_.cost_in_bytes(counts);
  };
  const std::uint64_t shared = cost(true);
  const std::uint64_t apart = cost(false);
  return apart < shared ? apart : cost(true);
}

void LosslessWriter::choose_predictor(RowOf row_of) {
  constexpr int kRowsTried = 128;
  const int spacing =
      std::max(frame_->height / kRowsTried, 1) | 1;  // odd, for the rows of a Bayer mosaic
  std::array<std::uint64_t, kPredictors> costs{};
  for (scan_.predictor = 1; scan_.predictor <= kPredictors; ++scan_.predictor)
    costs[scan_.predictor - 1] = choose_tables(count_rows(spacing, row_of, {}));
  scan_.predictor = static_cast<int>(std::ranges::min_element(costs) - costs.begin()) + 1;
}

void LosslessWriter::write(const Frame& frame, const Scan& scan, RowOf row_of,
                           ProgressRange progress, Bytes& out) {
  constexpr std::size_t kSamplesInShare = 1 << 16;
  frame_ = &frame;
  scan_ = scan;
  samples_in_row_ = frame.width * scan.members.size();
  rows_in_share_ = std::min(static_cast<int>(divide_up(kSamplesInShare, samples_in_row_)), 64);
  positions_.fill_with_zeros(1 + samples_in_row_ + kVectorSlack);
  for (std::size_t i = 0; i < samples_in_row_; ++i)
    positions_[1 + i] = static_cast<std::int16_t>(i % scan.members.size() * 256);
  workspaces_.resize(pool_.size());
  for (Workspace& own : workspaces_.items()) {
    own.lines.grow(2 * samples_in_row_);
    own.errors.fill_with_zeros(samples_in_row_ + kVectorSlack);
    own.row = frame.height;
  }

  if (scan_.predictor == 0) choose_predictor(row_of);
  const std::uint64_t cost = choose_tables(count_rows(1, row_of, progress.part(0, 0.4)));
  reserve_to_fill(out, cost + cost / 16 + 64);  // with stuffing and headers
  write_scan_header(frame, scan_, book_.tables(), out);
  writer_.start();
  for (int first = 0; first < frame.height; first += rows_in_share_ * pool_.size()) {
    progress.part(0.4, 1).report(first, frame.height);
    const int rows = std::min(rows_in_share_ * pool_.size(), frame.height - first);
    const auto row = [&](int i, int thread) -> const Symbols& {
      return form_row(first + i, row_of, workspaces_[thread]);
    };
    writer_.write(rows, row, book_, pool_, out);
  }
  writer_.finish(out);
}

}  // namespace huffjpeg
